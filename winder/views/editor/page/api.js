// Asking the server.

const TOKEN = new URLSearchParams(location.search).get("token");
const MOST_PARTING_BYTES = 60_000; // what a browser still sends from a tab that is closing

export const TAB = Math.random().toString(36).slice(2, 14) || "tab";
export const BUILT_IN = "built-in:";

/** The server has said no, or cannot be reached. */
export class Refusal extends Error {
  constructor(text) {
    super(/^[\w-]+[./[_]\w/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1));
  }
}

export class Cancelled extends Error {}

async function post(path, body, options = {}) {
  const headers = { "Content-Type": "application/json" };
  if (TOKEN) headers.Authorization = `Bearer ${TOKEN}`;
  const request = { method: "POST", headers, body, ...options };
  const response = await fetch(`/api/edit/${path}`, request).catch(() => null);
  if (!response) throw new Refusal("No contact with Winder. Is `winder edit` still running?");
  if (!response.ok) throw new Refusal(await response.text());
  if (!response.headers.get("Content-Type").includes("json")) return response.blob();
  const answer = await response.json();
  if (answer.refused) throw new Refusal(answer.refused);
  if (answer.cancelled) throw new Cancelled();
  return answer;
}

/** A tab's new request for heavy work takes the place of its last. */
export function ask(action, body = {}) {
  return post(action, JSON.stringify({ tab: TAB, ...body }));
}

/** From a tab that may be closing. Returns whether the request is small enough to outlive it. */
export function askInParting(action, body) {
  const text = JSON.stringify({ tab: TAB, ...body });
  if (new Blob([text]).size > MOST_PARTING_BYTES) return false;
  post(action, text, { keepalive: true }).catch(() => {});
  return true;
}

export function upload(file) {
  return post(`upload?name=${encodeURIComponent(file.name)}`, file);
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Another page of this server. */
export function addressOf(path, query = {}) {
  return `${path}?${new URLSearchParams({ ...query, ...(TOKEN && { token: TOKEN }) })}`;
}
