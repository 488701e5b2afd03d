// Loaded into the server by the benchmark: answers a message with the bytes that are still in use.
process.on("message", async () => {
  // Buffers are freed some time after their owners.
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  process.send({ alive: heapUsed + arrayBuffers, rss });
});
