// Makes the search box a combobox that suggests works, agents and subjects (WAI-ARIA 1.2).
// The focus stays in the box, and Enter searches as usual unless a suggestion has been picked.

const PAUSE_MS = 80;
const MAX_LENGTH = 500;
const TYPES = { work: "Work", person: "Person", corporate_body: "Organization", concept: "Subject", place: "Place" };

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

class Combobox {
  suggestions = [];
  active = -1;

  constructor(input, id) {
    this.input = input;
    this.list = element("ul", { id, class: "suggestions", role: "listbox", "aria-label": "Suggestions", tabindex: -1 });
    this.status = element("span", { class: "unseen", "aria-live": "polite" });
    input.form.append(this.list, this.status);
    input.autocomplete = "off";
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-autocomplete", "list");
    input.setAttribute("aria-controls", id);
    this.close();

    input.addEventListener("input", () => this.askSoon());
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("blur", () => this.close());
    input.form.addEventListener("submit", () => this.close());
    // Otherwise the box would lose the focus, and the list close, before the click.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  askSoon() {
    this.cancel();
    this.activate(-1);
    this.timer = setTimeout(() => this.ask(), PAUSE_MS);
  }

  async ask() {
    this.cancel();
    const q = this.input.value;
    if (!q.trim() || q.length > MAX_LENGTH) return this.close();
    const { signal } = (this.asking = new AbortController());
    try {
      const response = await fetch(`${this.input.dataset.suggest}?${new URLSearchParams({ q })}`, { signal });
      this.show(response.ok ? await response.json() : []);
    } catch {
      if (!signal.aborted) this.close(); // the box still searches
    }
  }

  // A late answer must neither replace a newer one nor reopen the list.
  cancel() {
    clearTimeout(this.timer);
    this.asking?.abort();
  }

  close() {
    this.cancel();
    this.show([]);
  }

  show(suggestions) {
    const count = suggestions.length;
    this.suggestions = suggestions;
    this.list.replaceChildren(...suggestions.map((one, place) => this.option(one, place)));
    this.list.hidden = !count;
    this.input.setAttribute("aria-expanded", count > 0);
    this.status.textContent = count ? `${count} suggestion${count > 1 ? "s" : ""}` : "";
    this.activate(-1);
  }

  option({ label, type, note }, place) {
    const option = element(
      "li",
      { id: `${this.list.id}-${place}`, role: "option" },
      element("bdi", {}, label),
      element("span", { class: "kind" }, TYPES[type] ?? type),
      note && element("bdi", { class: "quiet" }, note),
    );
    option.addEventListener("click", () => this.open(place));
    return option;
  }

  activate(place) {
    const options = [...this.list.children];
    this.active = place;
    options.forEach((option, n) => option.setAttribute("aria-selected", n === place));
    if (place < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", options[place].id);
    options[place].scrollIntoView({ block: "nearest" });
  }

  // The arrow keys cycle through the suggestions and the box itself.
  move(step) {
    const stops = this.suggestions.length + 1;
    this.activate(((this.active + 1 + step + stops) % stops) - 1);
  }

  open(place) {
    const { id } = this.suggestions[place];
    this.close();
    location.assign(`${this.input.dataset.entity}?${new URLSearchParams({ id })}`);
  }

  onKey(event) {
    if (event.isComposing) return; // the keys belong to the input method
    const isOpen = !this.list.hidden;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && isOpen) this.move(step);
    else if (step) this.ask();
    else if (event.key === "Enter" && this.active >= 0) this.open(this.active);
    else if (event.key === "Escape" && isOpen) this.close();
    else return;
    event.preventDefault();
  }
}

document.querySelectorAll("input[data-suggest]").forEach((input, n) => new Combobox(input, `suggestions-${n}`));
