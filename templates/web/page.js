// Sends forms without leaving the page, and brings the page into line with the answer.
// Every figure and every word comes from the server.
"use strict";

const all = (selector) => [...document.querySelectorAll(selector)];
const isControl = (node) => node.matches?.("select, input:not([type=hidden], [type=file])");
const stateOf = (control) => (control.type === "checkbox" ? control.checked : control.value);
let queue = Promise.resolve();
let pollTimer, searchTimer, noticeTimer;
// What each control held when it was last sent or filled in. Anything else is being typed.
const settled = new WeakMap();

function settle(controls) {
  for (const control of controls) if (isControl(control)) settled.set(control, stateOf(control));
}

// Changes the nodes in place, so that the focus, the scrolling and what is being typed all stay.
function morph(old, fresh) {
  const key = (node) => [node.nodeName, node.getAttribute?.("id"), isControl(node) && node.name].join();
  if (key(old) !== key(fresh)) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.id === "notice") return;
  const isTyped = isControl(old) && settled.has(old) && settled.get(old) !== stateOf(old);
  const state = isControl(old) && stateOf(isTyped ? old : fresh);
  if (old.nodeName === "DETAILS") fresh.open = old.open || !!fresh.querySelector("[aria-invalid]");
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const olds = [...old.childNodes], news = [...fresh.childNodes];
  news.forEach((node, at) => (at < olds.length ? morph(olds[at], node) : old.append(node)));
  for (const node of olds.slice(news.length)) node.remove();
  if (isControl(old)) {
    if (stateOf(old) !== state) old[old.type === "checkbox" ? "checked" : "value"] = state;
    if (!isTyped) settle([old]);
  }
}

function tell(text, isBad) {
  const notice = document.getElementById("notice");
  notice.textContent = text;
  notice.className = isBad ? "bad" : "";
  clearTimeout(noticeTimer);
  if (!isBad) noticeTimer = setTimeout(() => (notice.textContent = ""), 1500);
}

async function exchange(address, options, saves) {
  const words = document.getElementById("notice").dataset;
  const response = await fetch(address, options).catch(() => null);
  if (!response || response.status === 403) return tell(words.lost, true);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (response.status === 503) return tell(words.busy, true);
  if (!response.ok && ![409, 422].includes(response.status)) {
    return tell(page.getElementById("reason")?.textContent ?? response.statusText, true);
  }
  // Parsed without scripting, these would hold live elements.
  for (const node of page.querySelectorAll("noscript")) node.replaceChildren();
  const isOther = page.body.dataset.screen !== document.body.dataset.screen;
  if (isOther || new URL(response.url).pathname !== location.pathname) {
    return location.assign(response.url);
  }
  history.replaceState(null, "", response.url);
  document.title = page.title;
  morph(document.body, page.body);
  if (response.status === 422) tell(words.refused, true);
  else tell(saves && response.ok ? words.saved : "");
  watch();
}

// One at a time, since each answer carries what the next request must say it has seen.
function inTurn(work) {
  const root = document.documentElement;
  const turn = (queue = queue.then(work).catch(console.error));
  root.setAttribute("aria-busy", "true");
  turn.then(() => turn === queue && root.removeAttribute("aria-busy"));
}

function send(form, button) {
  const pressed = button?.name ? [button.name, button.value] : null;
  inTurn(() => {
    const data = new FormData(form), address = form.getAttribute("action");
    const saves = "saves" in form.dataset;
    if (pressed) data.set(...pressed);
    settle(form.elements);
    for (const input of form.querySelectorAll("[type=file]")) input.value = "";
    if (form.method === "get") {
      return exchange(`${address}?${new URLSearchParams([...data].filter(([, text]) => text))}`);
    }
    const body = form.enctype === "multipart/form-data" ? data : new URLSearchParams(data);
    return exchange(address, { method: "POST", body }, saves);
  });
}

function watch() {
  settle(all("input, select").filter((control) => !settled.has(control)));
  clearTimeout(pollTimer);
  // A new answer would not have the refused value in it.
  if (document.querySelector("[data-running]") && !document.querySelector("[aria-invalid]")) {
    pollTimer = setTimeout(() => inTurn(() => exchange(location.href.split("#")[0])), 100);
  }
}

function upload(input) {
  const { mostBytes, tooLarge } = input.form.dataset;
  const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
  if (bytes >= Number(mostBytes)) tell(tooLarge, true);
  else if (input.files.length) send(input.form);
}

document.addEventListener("submit", (event) => {
  const form = event.target, question = event.submitter?.dataset.confirm;
  if (!form.matches("[data-live], [data-stays], .task")) return;
  event.preventDefault();
  if (!question || confirm(question)) send(form, event.submitter);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") upload(target);
  else if (target.type !== "search" && target.form?.matches("[data-live]")) send(target.form);
});

document.addEventListener("input", ({ target }) => {
  if (target.type !== "search") return;
  clearTimeout(searchTimer);
  searchTimer = setTimeout(() => send(target.form), 200);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]"), map = event.target.closest(".map");
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (link?.matches("[data-live]")) {
    const address = link.href;
    event.preventDefault();
    inTurn(() => exchange(address));
  } else if (link?.hash?.startsWith("#f-")) {
    const control = document.getElementById(link.hash.slice(1));
    event.preventDefault();
    control.closest("details").open = true;
    control.focus();
  } else if (map && !link) {
    lookCloser(map, event);
  }
});

function lookCloser(map, click) {
  const frame = map.getBoundingClientRect(), kmPerPixel = map.dataset.widthKm / frame.width;
  const east = Number(map.dataset.east) + (click.clientX - frame.x - frame.width / 2) * kmPerPixel;
  const north = Number(map.dataset.north) - (click.clientY - frame.y - frame.height / 2) * kmPerPixel;
  const [across, up] = [frame.width, frame.height].map((side) => (side * kmPerPixel) / 6);
  const form = document.getElementById("filters");
  const edges = [east - across, north - up, east + across, north + up];
  form.elements.box.value = edges.map((km) => km.toFixed(3)).join();
  send(form);
}

// A row and its ring on the map light up together.
for (const kind of ["mouseover", "focusin"]) {
  document.addEventListener(kind, ({ target }) => {
    const place = target.closest?.("[data-place]")?.dataset.place;
    for (const node of all("[data-place]")) node.classList.toggle("lit", node.dataset.place === place);
  });
}

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    // Or the browser would leave the page to show the file.
    event.preventDefault();
    const zone = event.target.closest?.("[data-drop]");
    for (const card of all("[data-drop]")) card.classList.toggle("over", card === zone && kind === "dragover");
    if (zone && kind === "drop") {
      const input = zone.querySelector("[type=file]");
      const hasFolder = [...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory);
      if (hasFolder) return tell(input.form.dataset.isFolder, true);
      input.files = event.dataTransfer.files;
      upload(input);
    }
  });
}

// A field is saved when it is left, and closing the tab does not leave it.
window.addEventListener("beforeunload", (event) => {
  const control = document.activeElement;
  const isTyped = isControl(control) && settled.get(control) !== stateOf(control);
  if (isTyped && control.form?.matches("[data-saves]")) event.preventDefault();
});

watch();
