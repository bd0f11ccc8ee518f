// Updates the results page in place. It fetches the very page that a link or form would open,
// so every state keeps its URL, and whatever goes wrong falls back to opening that page.

const PAUSE_MS = 200;
const CONTROLS = "a[href], button, input:not([type=hidden]), select, summary";

const main = document.querySelector("main");
const status = Object.assign(document.createElement("p"), { className: "unseen", ariaLive: "polite" });
document.body.append(status);

let shown = location.search;
let pending;
let typing;
let marking = Promise.resolve();

const isResults = (url) => url.origin === location.origin && url.pathname === location.pathname;
const words = (element) => element.textContent.replace(/\s+/g, " ").trim();

function cancel() {
  clearTimeout(typing);
  pending?.abort();
  main.removeAttribute("aria-busy");
}

// Fetches a results page. Returns nothing if a later request overtook it, or if it gave up.
async function load(url, giveUp) {
  cancel();
  const { signal } = (pending = new AbortController());
  main.ariaBusy = "true";
  try {
    await marking;
    const response = await fetch(url, { signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.ok && page.querySelector(".results-page")) return { page, url: response.url };
    giveUp();
  } catch {
    if (!signal.aborted) giveUp();
  } finally {
    if (!signal.aborted) main.removeAttribute("aria-busy");
  }
}

// Identifies a control across an update, by its text but not its count.
function keyOf(control) {
  if (control.closest(".marking")) return `mark ${[...control.parentElement.children].indexOf(control)}`;
  const label = control.getAttribute("aria-label")?.split(":")[0];
  return control.dataset.key || control.name || label || words(control.querySelector("bdi") ?? control);
}

// Returns a function that finds the control again, or else the heading of its facet or of the page.
function remember(control) {
  const scope = main.contains(control) && !control.closest(".paging, .crumbs") && control.parentElement.closest("[id]")?.id;
  const key = scope && keyOf(control);
  return () => {
    const around = scope && document.getElementById(scope);
    const same = around && [...around.querySelectorAll(CONTROLS)].find((other) => keyOf(other) === key);
    return same || (around?.matches?.("details") && around.querySelector("summary")) || document.getElementById("tally");
  };
}

// Keeps the <details> that the reader opened or closed: all of them, if the results are the same.
function copyFolds(page, areSame) {
  const [before, after] = [main, page].map((root) => [...root.querySelectorAll(areSame ? "main details" : "main details[id]")]);
  const isAlike = areSame && before.length === after.length;
  after.forEach((details, place) => {
    const was = isAlike ? before[place] : before.find(({ id }) => id && id === details.id);
    if (was) details.open = was.open;
  });
}

// The search box itself stays: its suggestions are listening to it.
function copyFrame(page) {
  const [box, next] = [document, page].map((root) => root.querySelector("form.search"));
  box.querySelectorAll("[type=hidden]").forEach((field) => field.remove());
  box.append(...next.querySelectorAll("[type=hidden]"));
  box.elements.q.value = next.elements.q.value;
  for (const part of [".personal", "#marking"]) document.querySelector(part).replaceChildren(...page.querySelector(part).childNodes);
  document.title = page.title;
}

function show(page, { areSame = false, control = document.activeElement } = {}) {
  const [find, top] = [remember(control), control.getBoundingClientRect().top];
  copyFolds(page, areSame);
  copyFrame(page);
  main.replaceChildren(...page.querySelector("main").childNodes);
  main.classList.toggle("changed", !areSame);
  shown = location.search;

  const target = find();
  const start = target.matches("summary") ? target.parentElement.parentElement : target;
  for (let fold = start.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  // A first mark adds a notice above the results, which must not push them from under the pointer.
  if (target.closest(".marking")) scrollBy(0, target.getBoundingClientRect().top - top);
  target.focus();
}

function announce(...parts) {
  status.textContent = parts.filter(Boolean).join(". ");
}

function announceResults() {
  const crumbs = [...main.querySelectorAll(".crumb bdi")].map(words).join(", ");
  const order = main.querySelector(".orders [aria-current]");
  announce(words(document.getElementById("tally")), crumbs, order && words(order));
}

async function go(url, control) {
  const answer = await load(url, () => location.assign(url));
  if (!answer) return;
  if (answer.url !== location.href) history.pushState(null, "", answer.url);
  show(answer.page, { control, areSame: control.dataset.key === "more" || Boolean(control.closest(".finder")) });
  announceResults();
}

// Marks are sent in turn and never cancelled: each answer rewrites the cookie that holds them all.
async function send(form, button) {
  const body = new URLSearchParams(new FormData(form, button));
  const response = await fetch(form.action, { method: "POST", body, redirect: "manual" }).catch(() => null);
  if (response?.type === "opaqueredirect") return;
  cancel();
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: button.name, value: button.value }));
  form.submit(); // for the page that says why not
}

async function mark(form, button) {
  marking = marking.then(() => send(form, button));
  const answer = await load(location.href, () => location.reload());
  if (!answer) return;
  show(answer.page, { control: button, areSame: true });
  announce(words(document.activeElement).split(":")[0], words(document.querySelector(".personal a")));
}

// An empty "from" stays: it is how the years are cleared.
function addressOf(form) {
  const url = new URL(form.action);
  url.search = new URLSearchParams([...new FormData(form)].filter(([name, value]) => value || name === "from"));
  return url;
}

// Only the list is replaced, so that typing goes on undisturbed.
async function findValues(form) {
  const values = `#${form.closest(".facet").id} .values`;
  const answer = await load(addressOf(form), () => {});
  const found = answer?.page.querySelector(values);
  if (!found) return;
  announce(`${found.querySelectorAll("li").length} listed`);
  main.querySelector(values).replaceWith(found);
  history.replaceState(null, "", answer.url);
  shown = location.search;
}

main.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  const isPlain = !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (!link || !isPlain) return;
  const address = link.getAttribute("href"); // a link in a drawing has no href of the usual kind
  const url = new URL(address, location.href);
  if (address.startsWith("#") || !isResults(url)) return;
  event.preventDefault();
  go(url, link);
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  const control = form.contains(document.activeElement) ? document.activeElement : submitter;
  if (form.id === "marking") mark(form, submitter);
  else if (main.contains(form) && isResults(new URL(form.action))) go(addressOf(form), control);
  else return;
  event.preventDefault();
});

main.addEventListener("input", ({ target: { form } }) => {
  if (!form?.matches(".finder")) return;
  cancel();
  typing = setTimeout(() => findValues(form), PAUSE_MS);
});

addEventListener("popstate", async () => {
  cancel();
  if (location.search === shown) return; // only the fragment differs
  const answer = await load(location.href, () => location.reload());
  if (!answer) return;
  show(answer.page);
  announceResults();
});
