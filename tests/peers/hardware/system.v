// A main memory and a host for the chip, written from docs/hardware.md and not from the board's source.
// It serves no system call: the first one ends the run. It sees the chip only through its ports.
module System;
  parameter MISS_PENALTY = 0, ENTRY = 0, STACK_POINTER = 0, RESET_CYCLES = 0;

  reg clock = 0;
  always #1 clock = !clock;

  wire valid, write, last, stopped, trapped, written;
  wire [31:0] address, data, value;
  wire [4:0] register;
  wire [2:0] cause;
  integer waited = 0, cycle = -RESET_CYCLES;
  wire reset = cycle < 0;
  wire ready = !reset && valid && waited == MISS_PENALTY;
  reg [31:0] word = 0, r3 = 0;

  Chip chip (
    .clock(clock), .reset(reset),
    .busRequest_valid(valid), .busRequest_write(write), .busRequest_last(last),
    .busRequest_address(address), .busRequest_data(data), .busReply_ready(ready), .busReply_data(word),
    .host_entry(ENTRY[31:0]), .host_value(STACK_POINTER[31:0]),
    .host_resume(1'b0), .host_returns(1'b0), .host_failed(1'b0),
    .stopped(stopped), .trap_valid(trapped), .trap_cause(cause),
    .outcome_write_valid(written), .outcome_write_register(register), .outcome_write_value(value)
  );

  // Icarus takes a minute to clear a whole memory, so a page gets a frame when it is first used.
  reg [7:0] frames [0:65535];
  reg [31:0] words [0:256 * 1024 - 1];
  integer used = 0;
  function [17:0] index(input [31:0] at);
    begin
      if (frames[at[27:12]] === 8'bx) begin
        frames[at[27:12]] = used;
        used = used + 1;
      end
      index = {frames[at[27:12]], at[11:2]};
    end
  endfunction

  initial begin
    `include "image.v"
  end

  always @(negedge clock) if (ready) begin
    if (write) words[index(address)] = data;
    word = words[index(address)];
    if (word === 32'bx) word = 0;
  end

  always @(posedge clock) cycle <= cycle + 1;

  always @(posedge clock) if (!reset) begin
    if (written && register == 3) r3 <= value;
    if (ready && last) waited <= 0;
    else if (valid && !ready) waited <= waited + 1;
    if (trapped) $display("cycle %0d: trap %0d", cycle, cause);
    if (stopped !== 0 || cycle == 100000) begin
      $display("cycle %0d: stop with r3 = %0d", cycle, r3);
      $finish;
    end
  end
endmodule
