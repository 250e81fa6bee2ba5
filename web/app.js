// Starts the page, and keeps its view and its address in step.

import * as address from "./address.js";
import { load } from "./engine.js";
import { Sines } from "./sines.js";
import { Workbench } from "./workbench.js";

/** Safari refuses more than about three changes of address a second. */
const ADDRESS_MS = 350;

const sections = [...document.querySelectorAll("main > section")];
const views = new Map();
let current, timer;

const hash = () => address.write(current.section.dataset.view, current.job, current.settings);
const link = () => new URL(hash(), location).href;

function changed() {
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, "", hash()), ADDRESS_MS);
}

function open(tools) {
  clearTimeout(timer);
  const wanted = address.read(location.hash);
  const section = sections.find(({ dataset }) => dataset.view === wanted.view) ?? sections[0];
  const isNew = !views.has(section);
  if (isNew) views.set(section, new (section.dataset.view === "1960" ? Sines : Workbench)(section, tools));
  current?.leave();
  current = views.get(section);
  // A view opens on its first example.
  const { job, settings } = wanted.settings || !isNew ? wanted : address.read(section.querySelector(".examples a").hash);
  if (settings) current.restore(job, settings);
  for (const other of sections) other.hidden = other !== section;
  for (const tab of document.querySelectorAll("nav a")) {
    tab.ariaCurrent = tab.hash === `#${section.dataset.view}` ? "page" : null;
  }
  if (location.hash && !wanted.settings) history.replaceState(null, "", hash());
  current.enter();
}

function acceptDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const highlight = (isOn) => document.body.classList.toggle("dropping", isOn);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(false);
    current.drop(event.dataTransfer.files[0]);
  });
}

const loading = document.querySelector("#loading");
try {
  const [newEngine, help] = await Promise.all([load(), fetch("help.json").then((reply) => reply.json())]);
  const engine = newEngine();
  const { menus, refusal } = await engine.ask("menus");
  if (refusal) throw new Error(refusal.message);
  const tools = { engine, newEngine, menus, help, link, changed };
  document.querySelector("#version").textContent = menus.version;
  open(tools);
  addEventListener("hashchange", () => open(tools));
  acceptDrops();
  loading.remove();
} catch (error) {
  loading.textContent = `Hastings could not start: ${error.message}`;
}
