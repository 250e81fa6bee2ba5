// A field for code or a table, which may be typed, pasted, chosen or dropped.

import { LONGEST } from "./address.js";
import { button, element } from "./dom.js";

const MOST_BYTES = 20_000_000;

/** The text of a file, if it is short and a text box would keep it as it is. */
function plainText(bytes) {
  if (bytes.length > LONGEST) return null;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return /[\0-\x08\x0e-\x1f]/.test(text) ? null : text;
  } catch {
    return null;
  }
}

export class Source {
  /** The content of a file that is not plain text, such as a workbook. */
  #bytes = null;

  constructor(box, complain) {
    this.box = box;
    this.complain = complain;
    this.usual = { name: box.dataset.file, placeholder: box.placeholder };
    this.name = this.usual.name;
    const picker = element("input", [], { type: "file", hidden: true });
    picker.addEventListener("input", (event) => event.stopPropagation());
    picker.addEventListener("change", () => this.open(picker.files[0]).then(() => (picker.value = "")));
    this.label = element("span");
    box.after(element("div.file", [button("Open a file…", () => picker.click()), this.label, picker]));
    box.addEventListener("input", (event) => event.isTrusted && this.#hold(null, this.usual.name));
  }

  async open(file) {
    if (!file) return;
    const refuse = (message, help) => this.complain({ message, help, blamed: [{ option: this.box.name }] });
    if (file.size > MOST_BYTES) {
      return refuse(`${file.name} is larger than ${MOST_BYTES / 1e6} MB`, "give it to the command line");
    }
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      const text = plainText(bytes);
      this.box.value = text ?? "";
      this.#hold(text === null ? bytes : null, file.name);
    } catch {
      return refuse(`${file.name} cannot be read`, "choose a file, not a folder");
    }
    this.box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #hold(bytes, name) {
    [this.#bytes, this.name] = [bytes, name];
    this.label.textContent = name === this.usual.name ? "or drop one here" : name;
    this.box.placeholder = bytes ? `${name}: ${bytes.length} bytes, which are not shown here` : this.usual.placeholder;
  }

  get isEmpty() {
    return !this.#bytes && !this.box.value.trim();
  }

  /** What a request holds. */
  get input() {
    // The command line would take a name that starts with a dash for a flag.
    const name = this.name.replace(/^-/, "./-");
    return this.#bytes ? { name, bytes: this.#bytes } : { name, text: this.box.value };
  }

  get fitsInLink() {
    return (this.#bytes ?? this.box.value).length <= LONGEST;
  }

  /** What a link holds. */
  get settings() {
    if (this.isEmpty || !this.fitsInLink) return [];
    const named = this.name === this.usual.name ? [] : [["file", this.name]];
    if (!this.#bytes) return [...named, [this.box.name, this.box.value]];
    return [...named, ["base64", btoa(Array.from(this.#bytes, (byte) => String.fromCharCode(byte)).join(""))]];
  }

  /** Takes its own settings out of a link's. */
  restore(settings) {
    const [name, packed] = [settings.get("file"), settings.get("base64")];
    let bytes = null;
    try {
      if (packed) bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
      settings.delete("base64");
    } catch {
      // It stays among the settings that were not understood.
    }
    settings.delete("file");
    this.#hold(bytes, String(name || this.usual.name));
  }
}
