import { expect, test } from 'vitest';
import * as hdl from '../../../../hdl/language/index.ts';
import { Bit, component, elaborate, emitVerilog, input, output, uint, when } from '../../../../hdl/language/index.ts';
import { names } from './awkward-designs.ts';

const modulesOf = (text: string): string[] => text.match(/^module[^]*?^endmodule/gm)!;

test('a module reads as its source does', () => {
  const Request = hdl.struct('Request', { valid: Bit, length: uint(4) });
  const timer = component('Timer', { request: input(Request), done: output(Bit, 0) }, (io) => {
    const left = hdl.register('left', uint(4));
    hdl.stateMachine('state', {
      idle: (goTo) =>
        when(hdl.all(io.request.valid, io.request.length.ne(0)).named('start'), () => {
          left.set(io.request.length);
          goTo('counting');
        }),
      counting: (goTo) => {
        left.set(left.sub(1));
        when(left.eq(1).named('last'), () => {
          io.done.set(1);
          goTo('idle');
        });
      },
    });
  });
  expect(modulesOf(emitVerilog(elaborate(timer)).text)).toMatchInlineSnapshot(`
    [
      "module Timer (
      input wire clock,
      input wire reset,
      input wire request_valid,
      input wire [3:0] request_length,
      output reg done
    );
      localparam STATE_COUNTING = 1'b1;
      localparam STATE_IDLE = 1'b0;

      reg [3:0] left;
      reg state;

      wire last;
      wire start;

      assign last = left == 4'd1;

      always @* begin
        case (state)
          STATE_COUNTING: done = last;
          default: done = 1'b0;
        endcase
      end

      assign start = request_valid && request_length != 4'd0;

      initial left = 4'd0;
      always @(posedge clock) begin
        if (reset) left <= 4'd0;
        else begin
          case (state)
            STATE_IDLE: begin
              if (start) left <= request_length;
            end
            STATE_COUNTING: left <= left - 4'd1;
            default: ;
          endcase
        end
      end

      initial state = STATE_IDLE;
      always @(posedge clock) begin
        if (reset) state <= STATE_IDLE;
        else begin
          case (state)
            STATE_IDLE: begin
              if (start) state <= STATE_COUNTING;
            end
            STATE_COUNTING: begin
              if (last) state <= STATE_IDLE;
            end
            default: ;
          endcase
        end
      end
    endmodule",
    ]
  `);
});

test('instances share a module unless they differ, and only those with state have a clock', () => {
  expect(
    modulesOf(emitVerilog(elaborate(names)).text).map((text) => [text.split(' ')[1], text.includes('clock')]),
  ).toEqual([
    ['endmodule_', false],
    ['_2_x', false],
    ['_2_x_1', false],
    ['Names', true],
  ]);
});

test('a name changes only if it must, and the design says what it became', () => {
  const { ports, places } = emitVerilog(elaborate(names));
  expect(Object.fromEntries(ports.map(({ path, name }) => [path, name]))).toEqual({
    clock: 'clock_1',
    reset: 'reset_1',
    'a.0': 'a_0',
    'a.b': 'a_b_1',
    a_b: 'a_b',
    a__b: 'a_b_2',
    name: 'name_',
    Names: 'Names_1',
    wire: 'wire_',
    when: 'when',
  });
  expect(places.get('node.output')).toEqual({ module: '_2_x_1', instances: ['node'], name: 'output_' });
  expect(places.get('table')).toEqual({ module: 'Names', instances: [], name: 'table_' });
});

test('a driver cannot ask for a path that the design lacks', () => {
  const design = emitVerilog(elaborate(names));
  expect(() => hdl.verilatorConfig(design, { write: ['tabel'] })).toThrow('Names has no signal or memory `tabel`');
});

test('logic deeper than the stack is emitted in both languages', () => {
  const deep = component('Deep', { x: input(uint(16)), y: output(uint(16)) }, ({ x, y }) => {
    let value: hdl.UInt = x;
    for (let i = 0; i < 6000; i++) value = i < 3000 ? value.add(i).not() : hdl.mux(x.eq(i), i, value);
    y.set(value);
  });
  const netlist = elaborate(deep);
  expect(emitVerilog(netlist).text.match(/x == /g)).toHaveLength(3000);
  expect(hdl.emitFirrtl(netlist).text.match(/eq\(x, /g)).toHaveLength(3000);
});

test('the text names the file of an assertion, and not its folder', () => {
  const netlist = elaborate(names);
  const from = (location: string) => ({
    ...netlist,
    assertions: netlist.assertions.map((each) => ({ ...each, location })),
  });
  for (const emit of [emitVerilog, hdl.emitFirrtl]) {
    const { text } = emit(from('/opt/a package/unit.ts:3:5'));
    expect(text).toContain('"unit.ts:3:5: ');
    expect(emit(from('hdl/unit.ts:3:5')).text).toBe(text);
  }
});
