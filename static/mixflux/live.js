// Makes results follow a form without a reload, and keeps the address a permalink.

import { replaceKeepingPlots } from "./plots.js";

const TYPING_PAUSE = 250; // ms
const tidy = (number) => String(Number(number.toFixed(10)));
const numberIn = (field) => (field.value.trim() === "" ? NaN : Number(field.value));

export function makeLive(form) {
  const results = document.getElementById("results");
  const fields = form.elements;
  const slider = form.querySelector("[data-slides]");
  const isText = ([, value]) => typeof value === "string" && value !== "";
  const query = () => new URLSearchParams([...new FormData(form)].filter(isText)).toString();
  const fits = (text) => !(text.length > form.dataset.longest);
  let shown = query();
  let busy = false;
  let typing, addressing;

  // One request at a time, then another if the form has moved on, so the last state always wins.
  async function update() {
    if (busy || shown === query()) return;
    busy = true;
    const asked = query();
    try {
      const response = await (fits(asked)
        ? fetch(`${location.pathname}?${asked}&fragment=1`)
        : fetch(location.pathname, { method: "POST", body: new URLSearchParams(`${asked}&fragment=1`) }));
      if (!response.ok) throw new Error(response.statusText);
      const html = await response.text();
      const unfolded = [...results.querySelectorAll("details[open] > summary")].map((one) => one.textContent);
      replaceKeepingPlots(results, html);
      for (const one of results.querySelectorAll("summary")) one.parentNode.open = unfolded.includes(one.textContent);
      shown = asked;
      markInvalid();
      // Browsers ration changes of address, and a dragged slider would use the ration up.
      clearTimeout(addressing);
      addressing = setTimeout(settle, asked === query() && !slider?.matches(":active") ? 0 : TYPING_PAUSE);
    } catch {
      shown = null;
      results.innerHTML = '<p class="notice error" role="alert">The server did not answer. Press Calculate to try again.</p>';
      return;
    } finally {
      busy = false;
    }
    update();
  }

  function settle() {
    history.replaceState(null, "", fits(shown ?? "") ? `?${shown}` : location.pathname);
    const tabs = document.querySelector(".tabs");
    const kept = [...new URLSearchParams(shown)].filter(([name]) => tabs.dataset.kept.split(" ").includes(name));
    for (const link of tabs.querySelectorAll("[data-shares-form]")) link.search = new URLSearchParams(kept);
    const spoken = [...results.querySelectorAll(".card :is(h3, .value)")].map((part) => part.textContent);
    document.getElementById("announcement")?.replaceChildren(spoken.join(" "));
  }

  function markInvalid() {
    const names = results.querySelector("[data-invalid]")?.dataset.invalid.replace("_K", "").replace("_Pa", "_bar").split(" ") ?? [];
    for (const field of form.querySelectorAll("input[id], textarea")) field.ariaInvalid = String(names.includes(field.id.replace("_mPa_s", "")));
  }

  function swap() {
    for (const one of form.querySelectorAll("input[name*='1']")) {
      const other = fields[one.name.replace(/[12]/g, (digit) => 3 - digit)];
      if (other && one.name < other.name) [one.value, other.value] = [other.value, one.value];
    }
    const fraction = numberIn(fields.fraction_1);
    if (fraction >= 0 && fraction <= 1) slider.value = fields.fraction_1.value = tidy(1 - fraction);
  }

  form.addEventListener("input", ({ target }) => {
    clearTimeout(typing);
    if (target === slider) {
      fields.fraction_1.value = slider.value;
      update();
    } else if (target.name === "temperature_unit") {
      const converted = numberIn(fields.temperature) + (target.value === "K" ? 273.15 : -273.15);
      if (Number.isFinite(converted)) fields.temperature.value = tidy(converted);
    } else if (!target.matches("[data-picker], [type=file]")) {
      if (slider && target === fields.fraction_1) slider.value = target.value;
      typing = setTimeout(update, TYPING_PAUSE);
    }
  });
  form.addEventListener("change", ({ target }) => {
    if (target.type === "file") form.requestSubmit(form.querySelector(".primary"));
    else update();
  });
  form.addEventListener("submit", (event) => {
    if (fields.file?.value || event.submitter?.name === "download") return; // the browser sends these itself
    event.preventDefault();
    if (event.submitter?.name === "swap") swap();
    update();
  });
  markInvalid();
}
