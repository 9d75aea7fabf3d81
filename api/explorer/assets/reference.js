// Sends the API reference's forms, filters its routes, and opens the one that a link names.

const SHOWN_CHARACTERS = 100_000;

/** @param {HTMLFormElement} form @returns {Promise<string>} */
async function send(form) {
  const { method, type } = form.dataset;
  const key = document.querySelector("#key").value.trim();
  // MCP asks that a client name both types.
  const headers = {
    accept: "application/json, text/event-stream, */*",
    ...(key && { "x-api-key": key }),
    ...(type && { "content-type": type }),
  };
  const query = new URLSearchParams();
  let path = form.getAttribute("action");
  let body;
  for (const { name, value, dataset } of form.querySelectorAll("[data-in]")) {
    if (value === "") continue;
    if (dataset.in === "path") path = path.replace(`{${name}}`, encodeURIComponent(value));
    if (dataset.in === "query") query.set(name, value);
    if (dataset.in === "header") headers[name] = value;
    if (dataset.in === "body") body = value;
  }
  const url = query.size > 0 ? `${path}?${query}` : path;
  const response = await fetch(url, { method, headers, body });
  const isJson = /[/+]json/.test(response.headers.get("content-type"));
  const text = isJson ? JSON.stringify(await response.json(), null, 2) : await response.text();
  return `${method} ${url}\n${response.status} ${response.statusText}\n\n${text.slice(0, SHOWN_CHARACTERS)}`;
}

document.querySelector("main").addEventListener("submit", async (event) => {
  event.preventDefault();
  const output = event.target.querySelector("output");
  if (!output) return;
  output.textContent = "Sending...";
  output.textContent = await send(event.target).catch((error) => `It could not be sent: ${error.message}`);
});

document.querySelector("#filter").addEventListener("input", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const route of document.querySelectorAll(".route"))
    route.hidden = !`${route.id} ${route.firstElementChild.textContent}`.toLowerCase().includes(wanted);
  for (const topic of document.querySelectorAll(".topic")) topic.hidden = !topic.querySelector(".route:not([hidden])");
  document.querySelector(".overview").hidden = wanted !== "";
  document.querySelector("#admin").open = wanted !== "";
  document.querySelector("#no-match").hidden = Boolean(document.querySelector(".topic:not([hidden])"));
});

/** @returns {void} */
function openLinked() {
  const linked = document.getElementById(location.hash.slice(1));
  for (let fold = linked?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  linked?.scrollIntoView();
}
window.addEventListener("hashchange", openLinked);
openLinked();
