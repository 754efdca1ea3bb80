import { all, Bit, component, input, mux, not, output, register, when } from '../../language/index.ts';
import { BusReply, BusRequest } from './ports.ts';

const ports = {
  instructionRequest: input(BusRequest),
  instructionReply: output(BusReply),
  dataRequest: input(BusRequest),
  dataReply: output(BusReply),
  request: output(BusRequest),
  reply: input(BusReply),
};

/** Gives the bus to one cache for a whole burst. The data cache wins a tie, since it serves the older instruction. */
export const arbiter = component('Arbiter', ports, (io) => {
  const fetching = register('fetching', Bit);
  const forData = all(io.dataRequest.valid, not(fetching));
  when(all(io.instructionRequest.valid, not(forData)), () => {
    fetching.set(not(all(io.reply.ready, io.instructionRequest.last)));
  });
  io.request.set(mux(forData, io.dataRequest, io.instructionRequest));
  io.dataReply.set(io.reply.with({ ready: all(forData, io.reply.ready) }));
  io.instructionReply.set(io.reply.with({ ready: all(not(forData), io.reply.ready) }));
});
