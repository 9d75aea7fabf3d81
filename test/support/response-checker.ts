import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect } from "chai";

/** Gives a function which fails unless a response is one that the OpenAPI document promises. */
export function responseChecker(document) {
  const ajv = addFormats(new Ajv2020({ strict: false })).addSchema(document, "openapi");
  const routes = Object.keys(document.paths)
    .sort((a, b) => a.split("{").length - b.split("{").length)
    .map((template) => ({ template, pattern: new RegExp(`^(/api)?${template.replace(/{\w+}/g, "[^/]+")}/?$`) }));

  return (method: string, path: string, response: { status: number; headers: Headers; body: unknown }) => {
    const verb = method.toLowerCase();
    const route = routes.find(
      ({ template, pattern }) => pattern.test(path.split("?")[0]) && document.paths[template][verb],
    );
    if (!route) return;
    const where = `${method} ${route.template} ${response.status} ${JSON.stringify(response.body)?.slice(0, 500)}`;
    const promised = document.paths[route.template][verb].responses[response.status];
    expect(promised, `Undocumented: ${where}`).to.not.equal(undefined);

    const type = response.headers.get("content-type")?.split(";")[0];
    expect(promised.content, where).to.have.property(type);
    if (!/[/+]json$/.test(type)) return;
    const pointer = ["paths", route.template, verb, "responses", response.status, "content", type, "schema"];
    const validate = ajv.getSchema(
      `openapi#/${pointer.map((part) => encodeURIComponent(String(part).replaceAll("/", "~1"))).join("/")}`,
    );
    expect(validate(response.body), `${where}: ${ajv.errorsText(validate.errors)}`).to.equal(true);
  };
}
