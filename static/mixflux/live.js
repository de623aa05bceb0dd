// Makes results follow a form without a reload, and keeps the address a permalink.

import { replaceKeepingPlots } from "./plots.js";

const TYPING_PAUSE = 250; // ms
const NO_ANSWER = "The server did not answer. Press Calculate to try again.";
const LINKS = "a[href], [data-copies]";
const tidy = (number) => String(Number(number.toFixed(10)));
const nameOf = (link) => link.dataset.copies || link.title || link.textContent;
const numberIn = (field) => (field.value.trim() === "" ? NaN : Number(field.value));

export function makeLive(form) {
  const results = document.getElementById("results");
  const fields = form.elements;
  const slider = form.querySelector("[data-slides]");
  const isText = ([, value]) => typeof value === "string" && value !== "";
  const query = () => new URLSearchParams([...new FormData(form)].filter(isText)).toString();
  const fitsAnAddress = (text) => !(text.length > form.dataset.longest);
  let shownQuery = query();
  let underWay; // the promise of the update that is running
  let typingTimer;
  let addressTimer;

  // Resolves once the results are those of the form as it stands, or the server has failed.
  function update() {
    aimTabs();
    return (underWay ??= catchUp().finally(() => (underWay = null)));
  }

  // One request at a time, then another if the form has moved on, so the last state always wins.
  async function catchUp() {
    try {
      while (shownQuery !== query()) await show(query());
    } catch (error) {
      shownQuery = null;
      const notice = Object.assign(document.createElement("p"), { className: "notice error", role: "alert" });
      notice.textContent = error.cause ?? NO_ANSWER;
      results.replaceChildren(notice);
    }
  }

  async function show(asked) {
    const body = new FormData(form);
    body.append("fragment", 1);
    const response = await (fitsAnAddress(asked)
      ? fetch(`${location.pathname}?${asked}&fragment=1`)
      : fetch(location.pathname, { method: "POST", body }));
    // The session of a private site has expired. Its log-in leads back to the question.
    if (response.redirected) {
      if (fitsAnAddress(asked)) location.search = asked;
      throw new Error("logged out", { cause: "You were logged out. Log in in another tab, then press Calculate." });
    }
    const html = await response.text();
    if (!response.ok) {
      const refusal = new DOMParser().parseFromString(html, "text/html").querySelector(".heading p");
      throw new Error(response.statusText, { cause: refusal?.textContent });
    }
    // A link that is replaced between the press and the release would lose its click.
    while (results.querySelector("a:active, button:active")) await new Promise(requestAnimationFrame);
    const unfolded = [...results.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
    replaceKeepingPlots(results, html);
    for (const summary of results.querySelectorAll("summary")) {
      summary.parentNode.open = unfolded.includes(summary.textContent);
    }
    shownQuery = asked;
    markInvalid();
    // Browsers ration changes of address, and a dragged slider would use the ration up.
    clearTimeout(addressTimer);
    addressTimer = setTimeout(keepAddressAndAnnounce, asked === query() && !slider?.matches(":active") ? 0 : TYPING_PAUSE);
  }

  function keepAddressAndAnnounce() {
    history.replaceState(null, "", fitsAnAddress(shownQuery ?? "") ? `?${shownQuery}` : location.pathname);
    const spoken = [...results.querySelectorAll(".card :is(h3, .value)")].map((part) => part.textContent);
    document.getElementById("announcement")?.replaceChildren(spoken.join(" "));
  }

  // Makes the tabs of the pages that share this form carry its values along.
  function aimTabs() {
    for (const tab of document.querySelectorAll("[data-shares-form]")) {
      const pair = new URLSearchParams(query());
      pair.delete("model"); // each page has models of its own
      tab.search = pair;
    }
  }

  // A link of results that lag behind the form waits for the new ones, and then its successor is followed.
  async function followLater(event) {
    const link = event.target.closest(LINKS);
    if (!link || event.button > 1 || shownQuery === query()) return;
    event.preventDefault();
    event.stopPropagation();
    await update();
    const successor = [...results.querySelectorAll(LINKS)].find((other) => nameOf(other) === nameOf(link));
    successor?.dispatchEvent(new MouseEvent("click", event));
  }

  function markInvalid() {
    // An error names the API's field, which is in SI.
    const apiNames = results.querySelector("[data-invalid]")?.dataset.invalid ?? "";
    const names = apiNames.replace("_K", "").replace("_Pa", "_bar").split(" ");
    for (const field of form.querySelectorAll("input[id], textarea")) {
      field.ariaInvalid = String(names.includes(field.id.replace("_mPa_s", "")));
    }
  }

  function swap() {
    for (const field of form.querySelectorAll("input[name*='1']")) {
      const twin = fields[field.name.replace(/[12]/g, (digit) => 3 - digit)];
      if (twin && field.name < twin.name) [field.value, twin.value] = [twin.value, field.value];
    }
    if (fields.concentration.value) fields.solute_place.selectedIndex ^= 1;
    const fraction = numberIn(fields.fraction_1);
    if (fraction >= 0 && fraction <= 1) slider.value = fields.fraction_1.value = tidy(1 - fraction);
  }

  form.addEventListener("input", ({ target }) => {
    clearTimeout(typingTimer);
    // Of two ways to give the composition, the one that was changed last counts.
    if (target.closest(".parts")) fields.names_are_later.value = "1";
    if (target.name === "composition") fields.names_are_later.value = "";
    if (fields.concentration && (target === slider || target === fields.fraction_1)) fields.concentration.value = "";
    if (target === slider) {
      fields.fraction_1.value = slider.value;
      update();
    } else if (target.name === "temperature_unit") {
      const converted = numberIn(fields.temperature) + (target.value === "K" ? 273.15 : -273.15);
      if (Number.isFinite(converted)) fields.temperature.value = tidy(converted);
    } else if (!target.matches("[data-picker], [type=file]")) {
      if (slider && target === fields.fraction_1) slider.value = target.value;
      typingTimer = setTimeout(update, TYPING_PAUSE);
    }
    aimTabs();
  });
  form.addEventListener("change", ({ target }) => {
    if (target.type === "file") form.requestSubmit(form.querySelector(".primary"));
    else update();
  });
  form.addEventListener("submit", (event) => {
    const button = event.submitter?.name;
    if (fields.file?.value || (button && button !== "swap")) return; // the browser sends these itself
    event.preventDefault();
    if (button) swap();
    update();
  });
  results.addEventListener("click", followLater);
  results.addEventListener("auxclick", followLater);
  markInvalid();
  aimTabs();
}
