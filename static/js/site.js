// What every page does: focus on the error summary, one submission a click, and suggestions for an OZ.
"use strict";

document.querySelector("[data-focus]")?.focus();

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-back]") && history.length > 1) {
    event.preventDefault();
    history.back();
  }
  const link = event.target.closest(".error-summary a[href^='#']");
  const field = link && document.getElementById(link.hash.slice(1));
  if (field) {
    event.preventDefault();
    (field.querySelector("input") ?? field).focus();
  }
});

const DOUBLE_CLICK_MS = 3000;
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (event.timeStamp - (form.dataset.sentAt ?? -Infinity) < DOUBLE_CLICK_MS) event.preventDefault();
  else form.dataset.sentAt = event.timeStamp;
});

async function suggest(input) {
  const typed = input.value;
  const response = await fetch(`${input.dataset.suggest}?q=${encodeURIComponent(typed)}`);
  if (!response.ok || response.redirected || input.value !== typed) return;
  const { options } = await response.json();
  if (!input.list) {
    const list = Object.assign(document.createElement("datalist"), { id: `${input.id}-options` });
    input.after(list, Object.assign(document.createElement("div"), { className: "suggested" }));
    input.setAttribute("list", list.id);
  }
  input.list.replaceChildren(...options.map(({ value, label }) => new Option(label, value)));
  const match = options.find(({ value }) => value === typed) ?? (options.length === 1 ? options[0] : null);
  input.list.nextElementSibling.textContent = typed && match ? match.label : "";
}

document.addEventListener("input", (event) => {
  const input = event.target;
  if (!input.dataset.suggest) return;
  clearTimeout(input.suggestTimer);
  input.suggestTimer = setTimeout(() => suggest(input), 150);
});
