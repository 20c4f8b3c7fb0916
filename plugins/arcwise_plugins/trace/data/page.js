"use strict";
const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("data").textContent);
const last = trace.steps.length - 1;
const key = (...parts) => JSON.stringify(parts);
const MOST_MATRICES = 12;
let current = 0;
let timer = null;

// Names and values only ever become text nodes.
function add(parent, tag, attributes = {}, text = null) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

// Scrolls the panel alone. scrollIntoView would move a narrow page too, away from the buttons.
function reveal(node, panel) {
  const [box, frame] = [node, panel].map((one) => one.getBoundingClientRect());
  const overhang = (start, end, room) => Math.min(start, Math.max(0, end - room));
  panel.scrollLeft += overhang(box.left - frame.left, box.right - frame.left, panel.clientWidth);
  panel.scrollTop += overhang(box.top - frame.top, box.bottom - frame.top, panel.clientHeight);
}

function replay(steps) {
  let state = null;
  for (const step of steps) {
    for (const [kind, x, y, ...rest] of step.changes) {
      if (kind === "network") {
        state = { ...x, initial: new Map(x.variables), domains: new Map(x.variables), relations: new Map() };
        for (const [a, b, pairs] of x.edges) {
          state.relations.set(key(a, b), { x: a, y: b, allowed: new Set(pairs.map((pair) => key(...pair))) });
        }
      } else if (!state.initial.has(x)) {
        continue;
      } else if (kind === "domain") {
        state.domains.set(x, y);
      } else if (kind === "edge" && state.initial.has(y)) {
        const values = (name) => [state.initial.get(name)].flat();
        const allowed = new Set(values(x).flatMap((v) => values(y).map((w) => key(v, w))));
        if (rest[0]) state.relations.set(key(x, y), { x, y, allowed, added: true });
        else state.relations.delete(key(x, y));
      } else if (kind === "pair") {
        const [v, w, allowed] = rest;
        state.relations.get(key(x, y))?.allowed[allowed ? "add" : "delete"](key(v, w));
        state.relations.get(key(y, x))?.allowed[allowed ? "add" : "delete"](key(w, v));
      }
    }
  }
  return state;
}

function drawGraph(state, before, step) {
  const svg = byId("graph");
  const names = [...state.initial.keys()];
  const widthOf = (name) => 22 + 7.6 * Math.max(name.length, [state.initial.get(name)].flat().join(" ").length);
  const widest = Math.max(60, ...names.map(widthOf));
  const radius = Math.max(150, (names.length * Math.max(widest, 60) * 1.15) / (2 * Math.PI));
  const [across, down] = [radius + widest / 2 + 8, radius + 30];
  svg.replaceChildren();
  svg.setAttribute("viewBox", `${-across} ${-down} ${2 * across} ${2 * down}`);
  byId("graph-title").textContent = "Constraint graph" + (state.left_out ? ` (${state.left_out} more variables not shown)` : "");
  const place = new Map(names.map((name, i) => {
    const angle = (2 * Math.PI * i) / names.length;
    return [name, [radius * Math.sin(angle), -radius * Math.cos(angle)]];
  }));
  const line = ([x1, y1], [x2, y2], style) => add(svg, "line", { x1, y1, x2, y2, class: style });
  for (const scope of state.scopes) {
    const ends = scope.filter((name) => place.has(name)).map((name) => place.get(name));
    const hub = [0, 1].map((axis) => (0.8 * ends.reduce((sum, end) => sum + end[axis], 0)) / ends.length);
    for (const end of ends) line(hub, end, key(...scope) === key(...step.focus) ? "wide focus" : "wide");
  }
  for (const { x, y, added } of state.relations.values()) {
    const focus = step.focus.includes(x) && step.focus.includes(y);
    line(place.get(x), place.get(y), `${added ? "added" : ""} ${focus ? "focus" : ""}`);
  }
  for (const name of names) {
    const style = step.focus.includes(name) ? "variable focus" : "variable";
    const box = add(svg, "g", { transform: `translate(${place.get(name)})`, class: style });
    add(box, "rect", { x: -widthOf(name) / 2, y: -22, width: widthOf(name), height: 44 });
    add(box, "text", { y: -9, class: "name" }, name);
    const text = add(box, "text", { y: 10 });
    const [initial, left, earlier] = [state.initial, state.domains, before.domains].map((domains) => domains.get(name));
    if (!Array.isArray(initial)) text.textContent = left;
    for (const value of Array.isArray(initial) ? initial : []) {
      add(text, "tspan", { class: left.includes(value) ? "left" : earlier.includes(value) ? "went" : "gone" }, value);
      text.append(" ");
    }
  }
}

function drawMatrices(state, before, step) {
  const panel = byId("matrices");
  const involved = ({ x, y }) => step.focus.includes(x) + step.focus.includes(y);
  const small = ({ x, y }) => [x, y].every((name) => Array.isArray(state.initial.get(name)));
  const relations = [...state.relations.values()].filter(small).sort((a, b) => involved(b) - involved(a));
  panel.replaceChildren();
  for (const relation of relations.slice(0, MOST_MATRICES)) {
    const { x, y, allowed } = relation;
    const earlier = before.relations.get(key(x, y))?.allowed;
    const dead = (name, value) => (state.domains.get(name).includes(value) ? "" : "dead");
    const table = add(panel, "table", { class: involved(relation) === 2 ? "focus" : "" });
    add(table, "caption", {}, `${x} ↓ ${y} →`);
    const head = add(table, "tr");
    add(head, "th");
    for (const w of state.initial.get(y)) add(head, "th", { class: dead(y, w) }, w);
    for (const v of state.initial.get(x)) {
      const row = add(table, "tr");
      add(row, "th", { class: dead(x, v) }, v);
      for (const w of state.initial.get(y)) {
        const holds = allowed.has(key(v, w));
        const style = holds ? "allowed" : (earlier?.has(key(v, w)) ?? true) ? "went" : "";
        add(row, "td", { class: `${style} ${dead(x, v) || dead(y, w)}` }, holds ? "1" : "0");
      }
    }
  }
  if (relations.length > MOST_MATRICES) add(panel, "p", {}, `and ${relations.length - MOST_MATRICES} more`);
  if (!relations.length) add(panel, "p", {}, "No binary relation is small enough to show.");
}

function drawTree(steps) {
  const svg = byId("tree");
  const nodes = trace.tree.filter((node) => node.step <= current).map((node) => ({ ...node, children: [] }));
  const width = 16 + 6.4 * Math.max(5, ...nodes.map((node) => node.label.length));
  for (const node of nodes) {
    node.y = node.parent === null ? 14 : nodes[node.parent].y + 36;
    nodes[node.parent]?.children.push(node);
  }
  for (const step of steps) {
    if (step.failed || step.kind === "solution") nodes[step.node].end = step.failed ? "failed" : "solution";
  }
  let leaves = 0;
  for (const node of nodes) if (!node.children.length) node.x = (leaves++ + 0.5) * (width + 6);
  for (const node of [...nodes].reverse()) node.x ??= (node.children[0].x + node.children.at(-1).x) / 2;
  svg.replaceChildren();
  svg.setAttribute("width", leaves * (width + 6));
  svg.setAttribute("height", Math.max(...nodes.map((node) => node.y)) + 14);
  for (const { x, y, parent } of nodes.slice(1)) add(svg, "line", { x1: x, y1: y, x2: nodes[parent].x, y2: nodes[parent].y });
  nodes.forEach((node, number) => {
    const here = number === steps.at(-1).node;
    const box = add(svg, "g", { transform: `translate(${node.x},${node.y})`, class: `${here ? "focus" : ""} ${node.end ?? ""}` });
    add(box, "rect", { x: -width / 2, y: -10, width, height: 20 });
    add(box, "text", {}, node.label || "root");
    box.onclick = () => show(node.step);
    if (here) reveal(box, svg.parentNode);
  });
}

function show(number) {
  current = Math.max(0, Math.min(last, number));
  const steps = trace.steps.slice(0, current + 1);
  const step = steps.at(-1);
  const state = replay(steps);
  const before = step.kind === "network" ? state : replay(steps.slice(0, -1));
  byId("slider").value = current;
  byId("place").textContent = `step ${current} of ${last}`;
  byId("action").textContent = `${step.who}: ${step.action}`;
  byId("went").textContent = step.went.join("; ");
  byId("queue").textContent = step.queue && `queue: ${step.queue}`;
  document.querySelector("#steps .current")?.classList.remove("current");
  byId("steps").children[current].classList.add("current");
  reveal(byId("steps").children[current], byId("steps"));
  drawGraph(state, before, step);
  drawMatrices(state, before, step);
  drawTree(steps);
}

function togglePlay() {
  timer = timer ? clearInterval(timer) : setInterval(() => (current < last ? show(current + 1) : togglePlay()), 450);
  byId("play").textContent = timer ? "Pause" : "Play";
}

document.title = byId("title").textContent = trace.title;
byId("outcome").textContent = trace.outcome;
byId("slider").max = last;
trace.steps.forEach((step, number) => {
  const item = add(byId("steps"), "li", {}, `${step.action} `);
  add(item, "span", {}, step.went.join("; "));
  item.onclick = () => show(number);
});
byId("back").onclick = () => show(current - 1);
byId("next").onclick = () => show(current + 1);
byId("skip").onclick = () => {
  const following = trace.steps.findIndex((step, number) => number > current && (step.changes.length || step.failed));
  show(following < 0 ? last : following);
};
byId("play").onclick = togglePlay;
byId("slider").oninput = (event) => show(Number(event.target.value));
document.onkeydown = (event) => {
  const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: last }[event.key];
  if (target === undefined || event.target === byId("slider") || event.altKey || event.metaKey) return;
  event.preventDefault();
  show(target);
};
window.onhashchange = () => last >= 0 && show(parseInt(location.hash.slice(1), 10) || 0);
window.onhashchange();
