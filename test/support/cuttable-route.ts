import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A way to a port that can be cut, with every connection on it, and mended. */
export async function startCuttableRoute(url) {
  const sockets = new Set();
  let isCut = false;
  const server = createServer((socket) => {
    if (isCut) return void socket.destroy();
    const upstream = connect(Number(new URL(url).port), "127.0.0.1");
    for (const end of [socket, upstream])
      sockets.add(
        end
          .on("error", () => {})
          .on("close", () => sockets.delete(end))
          .setNoDelay(),
      );
    socket.pipe(upstream).pipe(socket);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    url: Object.assign(new URL(url), { port: server.address().port }).href,
    cut,
    mend: () => void (isCut = false),
    close: () => server.close() && cut(),
  };
}
