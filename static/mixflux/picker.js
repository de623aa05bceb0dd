// Turns a text box into a searchable list of components (the ARIA combobox pattern).

export function makePicker(input) {
  const list = document.createElement("ul");
  Object.assign(list, { id: `${input.id}-options`, role: "listbox", ariaLabel: "Components", hidden: true });
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  let active = -1; // the index of the highlighted option
  let latest = 0; // counts the searches, so that the answer to an earlier one is dropped

  function show(open) {
    list.hidden = !open;
    input.ariaExpanded = String(open);
    highlight(-1);
  }

  function close() {
    latest++;
    show(false);
  }

  function highlight(index) {
    active = index;
    [...list.children].forEach((option, i) => (option.ariaSelected = String(i === index)));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function choose(option) {
    input.value = option.dataset.name;
    close();
    input.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function optionFor({ name, cas }, index) {
    const option = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, role: "option" });
    option.dataset.name = name;
    option.append(name, Object.assign(document.createElement("span"), { className: "quiet", textContent: cas }));
    return option;
  }

  async function search() {
    const ticket = ++latest;
    const query = new URLSearchParams({ search: input.value.trim(), page_size: 8 });
    const answer = await fetch(`${document.body.dataset.components}?${query}`)
      .then((response) => response.json())
      .catch(() => ({}));
    if (ticket !== latest) return;
    list.replaceChildren(...(answer.results ?? []).map(optionFor));
    show(list.children.length > 0);
  }

  input.addEventListener("input", search);
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    const count = list.children.length;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (list.hidden) search();
      else highlight(event.key === "ArrowDown" ? (active + 1) % count : (Math.max(active, 0) + count - 1) % count);
    } else if (event.key === "Enter" && active >= 0) {
      event.preventDefault();
      choose(list.children[active]);
    } else if (event.key === "Enter" || event.key === "Escape") {
      close();
    }
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault(); // keeps the focus in the box
    const option = event.target.closest("[role=option]");
    if (option) choose(option);
  });
}
