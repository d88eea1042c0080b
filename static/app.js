// Conveniences only: every page works without this file. Controls that need it
// stay hidden until it runs, and their wording comes from the markup.
"use strict";

const each = (selector, enhance) => document.querySelectorAll(selector).forEach(enhance);

each("[data-reveal]", (button) => {
  const input = document.getElementById(button.getAttribute("aria-controls"));
  const reveal = (shown) => {
    input.type = shown ? "text" : "password";
    button.setAttribute("aria-pressed", shown);
  };
  button.addEventListener("click", () => reveal(input.type === "password"));
  // Browsers remember what was submitted from a text field.
  input.form.addEventListener("submit", () => reveal(false));
  button.hidden = false;
});

each("[data-copy]", (button) => {
  if (!navigator.clipboard) return; // Absent over plain HTTP.
  const label = button.querySelector("span");
  const resting = label.textContent;
  button.addEventListener("click", async () => {
    label.textContent = await navigator.clipboard.writeText(button.dataset.copy).then(
      () => button.dataset.done,
      () => button.dataset.failed,
    );
    setTimeout(() => (label.textContent = resting), 2000);
  });
  button.hidden = false;
});

each("[data-print]", (button) => {
  button.addEventListener("click", () => print());
  button.hidden = false;
});

each("[data-countdown]", (note) => {
  const button = note.closest("button");
  // A deadline, since timers slow down while the person is in their mail tab.
  const deadline = Date.now() + note.dataset.countdown * 1000;
  const tick = () => {
    const left = Math.ceil((deadline - Date.now()) / 1000);
    note.firstElementChild.textContent = left;
    button.disabled = left > 0;
    note.hidden = left <= 0;
    if (left > 0) setTimeout(tick, 250);
  };
  tick();
});

// A second submit would spend a one-time code twice. The guard lapses, so that
// a request that was stopped or lost can be sent again.
each("form", (form) => {
  let quietUntil = 0;
  form.addEventListener("submit", (event) => {
    if (Date.now() < quietUntil) event.preventDefault();
    else quietUntil = Date.now() + 4000;
  });
  addEventListener("pageshow", () => (quietUntil = 0));
});
