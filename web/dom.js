// Elements are made here, from nodes and plain text, so that no user's text is read as HTML.

/** An element, from `tag.class`, its children, and its properties. */
export function element(kind, children = [], properties = {}) {
  const [tag, ...classes] = kind.split(".");
  const made = Object.assign(document.createElement(tag), properties);
  if (classes.length) made.className = classes.join(" ");
  made.append(...[children].flat().filter(Boolean));
  return made;
}

export function button(label, action) {
  return element("button", label, { type: "button", onclick: action });
}

export function copyButton(label, text) {
  const made = button(label, async () => {
    made.textContent = (await copy(text())) ? "Copied" : "Not copied";
    setTimeout(() => (made.textContent = label), 1500);
  });
  made.setAttribute("aria-live", "polite");
  return made;
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page that came over plain HTTP has no clipboard object.
    const focused = document.activeElement;
    const holder = document.body.appendChild(element("textarea.unseen", [], { value: text }));
    holder.select();
    const isCopied = document.execCommand("copy");
    holder.remove();
    focused?.focus();
    return isCopied;
  }
}

export function saveButton(label, name, content) {
  return button(label, () => {
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    element("a", [], { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

/** Text of fixed width, which the keyboard can scroll. */
export function listing(kind, children) {
  return element(`pre.${kind}`, children, { tabIndex: 0 });
}

/** Shows charts that the library drew. It has escaped all the text in them. */
export function draw(holder, figures) {
  holder.innerHTML = figures;
  for (const figure of holder.querySelectorAll("figure[data-chart]")) new Chart(figure);
}
