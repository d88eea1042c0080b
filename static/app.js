// Everything but passkeys works without this file. Controls that need it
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
  const original = label.textContent;
  button.addEventListener("click", async () => {
    label.textContent = await navigator.clipboard.writeText(button.dataset.copy).then(
      () => button.dataset.done,
      () => button.dataset.failed,
    );
    setTimeout(() => (label.textContent = original), 2000);
  });
  button.hidden = false;
});

each("[data-print]", (button) => {
  button.addEventListener("click", () => print());
  button.hidden = false;
});

each("[data-countdown]", (label) => {
  const button = label.closest("button");
  const ready = label.textContent;
  // A deadline, since timers slow down while the person is in their mail tab.
  const deadline = Date.now() + label.dataset.countdown * 1000;
  const tick = () => {
    const left = Math.ceil((deadline - Date.now()) / 1000);
    label.textContent = left > 0 ? label.dataset.waiting.replace("{seconds}", left) : ready;
    button.disabled = left > 0;
    if (left > 0) setTimeout(tick, 250);
  };
  tick();
});

// The server never sees the #fragment of the link that led here, so it is added to the destination.
// A longer one would not fit in the addresses of the next steps.
const withFragment = (rd) => (rd.includes("#") || location.hash.length > 2000 ? rd : rd + location.hash);
each("input[name=rd]", (input) => (input.value = withFragment(input.value)));
each("a[href*='rd=']", (link) => {
  const url = new URL(link.href);
  if (!location.hash || url.origin !== location.origin || !url.searchParams.has("rd")) return;
  url.searchParams.set("rd", withFragment(url.searchParams.get("rd")));
  link.href = url;
});
// This does the same with no script, but would pass on the fragment of a link to a field too.
if (location.hash.length <= 2000) each("[formaction='']", (button) => button.removeAttribute("formaction"));

// For browsers that lack the stylesheet's scroll-initial-target.
each(".nav [aria-current]", (link) => (link.parentNode.scrollLeft += link.getBoundingClientRect().left - (innerWidth - link.offsetWidth) / 2));

each("form[data-send]", (form) => form.submit());

const toBytes = (text) => Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (c) => c.charCodeAt(0));
const toText = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer))).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");

// By hand, as browsers from before 2025 lack WebAuthn's own JSON methods.
const readCeremony = (json) => JSON.parse(json, function (key, value) {
  const isRelyingParty = "name" in this && !("displayName" in this);
  return key === "challenge" || (key === "id" && !isRelyingParty) ? toBytes(value) : value;
});

const writeAnswer = (credential) => {
  const { id, type, response } = credential;
  const answer = { transports: response.getTransports?.() };
  for (const part of ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]) {
    if (response[part]) answer[part] = toText(response[part]);
  }
  const { credProps } = credential.getClientExtensionResults?.() ?? {};
  const clientExtensionResults = response.attestationObject && credProps ? { credProps: { rk: credProps.rk } } : undefined;
  return JSON.stringify({ id, rawId: id, type, response: answer, clientExtensionResults });
};

each("[data-needs-passkeys]", (choice) => (choice.hidden = !window.PublicKeyCredential));

each("[data-passkey]", async (box) => {
  const publicKey = readCeremony(box.dataset.passkey);
  if (!window.PublicKeyCredential || location.hostname !== (publicKey.rpId ?? publicKey.rp.id)) return;
  const form = box.closest("form");
  const [button, failed, unable] = ["button", "[data-failed]", "[data-unable]"].map((part) => box.querySelector(part));
  let running;
  const ask = async (mediation) => {
    // A browser runs one ceremony at a time, and autofill may hold it.
    running?.abort();
    running = new AbortController();
    const options = { publicKey, mediation, signal: running.signal };
    form.elements.code.value = writeAnswer(await navigator.credentials[publicKey.rp ? "create" : "get"](options));
    if (form.elements.remember) form.elements.remember.value = document.querySelector("[name=remember]:checked") ? "on" : "";
    form.submit();
  };
  const autofill = async () => {
    if (!document.querySelector("[autocomplete~=webauthn]") || !(await PublicKeyCredential.isConditionalMediationAvailable?.())) return;
    await ask("conditional").catch(() => {});
  };
  button.addEventListener("click", () => {
    failed.hidden = true;
    ask().catch((error) => {
      if (error.name === "AbortError") return;
      failed.hidden = false;
      autofill();
    });
  });
  button.hidden = false;
  unable.hidden = true;
  autofill();
});

// A second submit would spend a one-time code twice. The block expires, so that
// a request that was stopped or lost can be sent again.
each("form", (form) => {
  let blockedUntil = 0;
  form.addEventListener("submit", (event) => {
    if (Date.now() < blockedUntil) event.preventDefault();
    else blockedUntil = Date.now() + 4000;
  });
  addEventListener("pageshow", () => (blockedUntil = 0));
});
