// Moves through the grid by keyboard, and saves each value as its cell is left.
// Without this script the grid is an ordinary form.

const table = document.querySelector("table.grid");
const form = table.closest("form");
const status = document.querySelector("#saving");
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

let queue = Promise.resolve(); // one request at a time, so each sends what the last one stored
const typedIn = new Set(); // since they were last sent
let waiting = 0;
let submitting = false;

const inputs = () => [...table.querySelectorAll("input[data-cell]")];
const unsaved = (input) => input.value !== input.dataset.stored;
const isRefused = (input) => input.getAttribute("aria-invalid") === "true";

function neighbour(control, [down, right]) {
  const rows = table.tBodies[0].rows;
  let y = control.closest("tr").sectionRowIndex + down;
  let x = control.closest("td").cellIndex + right;
  for (; rows[y] && (down || rows[y].cells[x]); y += down, x += right) {
    const found = rows[y].cells[x]?.querySelector("[data-cell]");
    if (found) return found;
  }
}

// Left and right first move the caret through what is being typed.
function keepsKey(control, key) {
  const { selectionStart: start, selectionEnd: end, value } = control;
  if (value === undefined || end - start === value.length) return false;
  return (key === "ArrowLeft" && end > 0) || (key === "ArrowRight" && start < value.length);
}

function mark(input, problem = "") {
  const note = input.parentElement.querySelector(".problem");
  note.textContent = problem;
  input.setAttribute("aria-invalid", Boolean(problem));
  input.setAttribute("aria-describedby", note.id);
}

function shade(input, seen) {
  const { lowest, highest } = table.dataset;
  const step = 1 + Math.floor((5 * (seen - lowest)) / (highest - lowest));
  input.parentElement.dataset.shade = seen && highest ? Math.max(1, Math.min(5, step)) : "";
}

function report() {
  const refused = table.querySelector("[aria-invalid=true]");
  const state = refused ? "refused" : waiting ? "saving" : "saved";
  status.className = `badge ${{ refused: "error", saving: "info", saved: "success" }[state]}`;
  status.textContent = status.dataset[state];
}

async function send(input) {
  if (!unsaved(input)) return mark(input);
  const seen = input.nextElementSibling;
  const typed = input.value;
  const body = new URLSearchParams({ [input.name]: typed, [seen.name]: seen.value });
  body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
  const answer = await fetch(form.dataset.save, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => ({ error: status.dataset.unreachable }));
  if ("seen" in answer) {
    seen.value = answer.seen;
    input.dataset.stored = answer.text;
    shade(input, answer.seen);
  }
  mark(input, answer.error);
  if (answer.error) return;
  if (input.value === typed) input.value = input.dataset.stored;
  document.querySelector("#standing").textContent = answer.standing;
}

function save(input) {
  const warned = isRefused(input);
  typedIn.delete(input);
  waiting += 1;
  report();
  queue = queue.then(async () => {
    // A warning that came while this waited has not been read, so must not be overruled.
    if (warned || !isRefused(input)) await send(input);
    waiting -= 1;
    report();
  });
}

table.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!target.matches("[data-cell]") || event.altKey || event.ctrlKey || event.metaKey) return;
  let step = event.shiftKey || keepsKey(target, key) ? null : STEPS[key];
  if (target.matches("input") && key === "Escape") {
    target.value = target.dataset.stored;
    mark(target);
    report();
  } else if (target.matches("input") && key === "Enter") {
    if (typedIn.has(target) || isRefused(target)) save(target);
    step = event.shiftKey ? STEPS.ArrowUp : STEPS.ArrowDown;
  }
  if (!step) return;
  event.preventDefault();
  const next = neighbour(target, step);
  next?.focus();
  next?.select?.();
});

if (form) {
  table.addEventListener("input", ({ target }) => typedIn.add(target));
  table.addEventListener("focusout", ({ target }) => typedIn.has(target) && save(target));
  form.addEventListener("submit", async (event) => {
    // A save under way may yet bring a warning, which must be read before it is overruled.
    submitting = !waiting;
    if (submitting) return;
    event.preventDefault();
    await queue;
    const refused = table.querySelector("[aria-invalid=true]");
    if (refused) refused.focus();
    else form.requestSubmit();
  });
  window.addEventListener("beforeunload", (event) => {
    if (!submitting && inputs().some(unsaved)) event.preventDefault();
  });
  document.querySelector("#keys").hidden = false;
}
