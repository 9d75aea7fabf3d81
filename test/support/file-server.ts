import { once } from "node:events";
import { createServer } from "node:http";

/** A web server on loopback. A route is a body, or a function that answers itself. */
export async function startFileServer(routes = {}) {
  const requested = [];
  const server = createServer((request, response) => {
    requested.push(request.url);
    const route = routes[request.url];
    if (typeof route === "function") route(response, request);
    else response.writeHead(route === undefined ? 404 : 200).end(route);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, routes, requested, close: () => server.close().closeAllConnections() };
}
