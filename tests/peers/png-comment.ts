import { crc32 } from 'node:zlib';

/** The chunk that ends every PNG file. */
const END_BYTES = 12;

export function withComment(png: Buffer, comment: string): Buffer {
  const chunk = Buffer.from(`....tEXtComment\0${comment}....`, 'latin1');
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([png.subarray(0, -END_BYTES), chunk, png.subarray(-END_BYTES)]);
}
