import { expect } from "chai";
import { stack } from "./stack.ts";

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#39;": "'", "&amp;": "&" };
export const unescaped = (html: string) => html.replace(/&(lt|gt|quot|#39|amp);/g, (entity) => ENTITIES[entity]);

/** The words of a page's main part. */
export const wordsOf = (html: string) =>
  unescaped(
    html
      .slice(html.indexOf("<main"))
      .replace(/<[^>]*>/g, " ")
      .replace(/\s+/g, " "),
  );

/** Someone who opens pages and posts forms as a browser would, and keeps a cookie. It is quicker than a browser. */
export function visitor(url = stack.url) {
  const self = {
    cookie: "",
    /** One request, whose redirect is not followed. */
    async send(path: string, fields?, headers = {}) {
      const response = await fetch(url + path, {
        redirect: "manual",
        headers: { accept: "text/html", cookie: self.cookie, ...(fields && { origin: url }), ...headers },
        ...(fields && { method: "POST", body: new URLSearchParams(fields) }),
      });
      const [setCookie] = response.headers.getSetCookie();
      if (setCookie) self.cookie = setCookie.split(";")[0];
      const html = await response.text();
      const { status, headers: answered } = response;
      return {
        status,
        headers: answered,
        location: answered.get("location"),
        setCookie,
        html,
        text: wordsOf(html),
        path,
      };
    },
    async open(path: string) {
      const answer = await self.send(path);
      return answer.location ? self.open(answer.location) : answer;
    },
    /** Gives the page that the form leads to. */
    async post(path: string, fields = {}) {
      const answer = await self.send(path, fields);
      return answer.location ? self.open(answer.location) : answer;
    },
  };
  return self;
}

export async function signedIn(key: string, url?: string) {
  const person = visitor(url);
  expect((await person.send("/account", { key })).setCookie, "a session's cookie").to.be.a("string");
  return person;
}

/** Clicks, and waits for the page that follows. */
export const follow = (locator) => Promise.all([locator.page().waitForEvent("load"), locator.click()]);

/** Opens a page of the console's menu, which is folded on a narrow screen. */
export async function openFromMenu(page, name: string) {
  const fold = page.locator(".folded-menu summary");
  if (await fold.isVisible()) await fold.click();
  await follow(page.getByRole("navigation", { name: "Console" }).getByRole("link", { name, exact: true }));
}

/** Signs a browser's page in, and leaves it on `next` or where that person's work starts. */
export async function signIn(page, key: string, next = "", url = stack.url) {
  await page.goto(`${url}/account?next=${encodeURIComponent(next)}`);
  await page.getByLabel("API key").fill(key);
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
}
