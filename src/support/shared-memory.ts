/** Zeroed numbers that worker threads can reach. The system backs only the pages that are written. */
export const sharedCells = (count: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
