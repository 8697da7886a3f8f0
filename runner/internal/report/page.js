"use strict";

const pageRows = 25;
const shownDigits = 11;
const missing = "–";

const exponent = value => Number(value.toExponential(shownDigits - 1).split("e")[1]);

// A number stays as it is if it is exact in fewer digits.
function formatNumber(value, digits) {
  if (!Number.isFinite(value)) return value > 0 ? "+Inf" : "-Inf";
  const size = Math.abs(value);
  const exact = Number(value.toPrecision(digits)) === value;
  if (size !== 0 && (size < 1e-4 || size >= 10 ** digits)) {
    return exact ? value.toExponential() : value.toExponential(digits - 1);
  }
  return exact ? String(value) : value.toPrecision(digits);
}

class Column {
  constructor(header, values) {
    this.header = header;
    this.name = header.textContent;
    this.numeric = !header.classList.contains("text");
    this.digits = /_error$|^residual$/.test(this.name) ? 2 : shownDigits;
    if (header.classList.contains("integer")) this.digits = 16;
    this.values = this.numeric ? values.map(v => v === "+Inf" ? Infinity : v === "-Inf" ? -Infinity : v) : values;
    const largest = this.values.reduce((most, v) => Number.isFinite(v) ? Math.max(most, Math.abs(v)) : most, 0);
    this.top = Math.min(exponent(largest), -1);
  }

  text(row) {
    const value = this.values[row];
    if (value === null) return missing;
    if (!this.numeric) return value;
    if (this.digits !== shownDigits || value === 0 || !(Math.abs(value) < 1)) return formatNumber(value, this.digits);
    // Values below 1 end at a common decimal place, as in the printed tables.
    const digits = shownDigits - Math.max(0, this.top - exponent(value));
    if (Math.abs(value) < 1e-4 && this.top >= -4 && digits >= 3) return value.toFixed(shownDigits - 1 - this.top);
    return formatNumber(value, Math.max(3, digits));
  }

  // Words of digits go by length first, as itineraries do; texts that start
  // with a number, such as 0.12 ± 0.01, go by it. Rows with no value go last.
  comparison(sign) {
    let keys = this.values;
    const words = !this.numeric && keys.every(v => /^\d+$/.test(v));
    if (!this.numeric && !words && keys.every(v => v === missing || /^-?\d/.test(v) && !isNaN(v.split(" ")[0]))) {
      keys = keys.map(v => v === missing ? null : parseFloat(v));
    }
    return (p, q) => {
      const a = keys[p], b = keys[q];
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * ((words && a.length - b.length) || (a < b ? -1 : a > b ? 1 : 0));
    };
  }

  // Numbers are padded on the right, to line up their decimal points.
  cells(rows) {
    const texts = rows.map(row => this.text(row));
    const tail = text => text.length - (text + ".").search(/[.e]/);
    const longest = Math.max(0, ...texts.map(tail));
    return texts.map(text => {
      const cell = document.createElement("td");
      cell.textContent = text;
      if (this.numeric) cell.style.paddingRight = `calc(14px + ${longest - tail(text)}ch)`;
      else if (text.length <= 50 || !text.includes(" ")) cell.className = "text";
      // A long sentence unfolds when it has the focus.
      else Object.assign(cell, {className: "text long", title: text, tabIndex: 0});
      return cell;
    });
  }
}

class Table {
  constructor(element) {
    this.find = selector => element.querySelector(selector);
    const data = JSON.parse(this.find("script").textContent);
    this.columns = Array.from(element.querySelectorAll("th"), (header, i) => new Column(header, data[i]));
    this.order = Array.from(data[0].keys());
    this.find(".controls").hidden = this.order.length <= pageRows;
    this.find("input").addEventListener("input", () => this.filter());
    this.find(".previous").addEventListener("click", () => this.show(this.first - pageRows));
    this.find(".next").addEventListener("click", () => this.show(this.first + pageRows));
    for (const column of this.columns) column.header.addEventListener("click", () => this.sort(column));
    this.filter();
  }

  sort(column) {
    const sign = column.header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of this.columns) other.header.removeAttribute("aria-sort");
    column.header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    this.order.sort(column.comparison(sign));
    this.filter();
  }

  // A row must meet every condition; commas separate them.
  filter() {
    const tests = this.find("input").value.split(",").map(c => c.trim()).filter(Boolean).map(c => this.test(c));
    this.rows = this.order.filter(row => tests.every(test => test(row)));
    this.show(0);
  }

  test(condition) {
    const [, name, relation, operand] = condition.match(/^(.+?)\s*(<=|>=|<|>|=)\s*(.+)$/) ?? [];
    const column = this.columns.find(c => c.name === name);
    if (!column) {
      // Any short word of digits occurs in most numbers, so texts take precedence.
      const texts = this.columns.filter(c => !c.numeric);
      const searched = texts.length && !/^-?\d*\.\d/.test(condition) ? texts : this.columns;
      const wanted = condition.toLowerCase();
      return row => searched.some(c => c.text(row).toLowerCase().includes(wanted));
    }
    const bound = column.numeric ? Number(operand) : operand;
    return row => {
      const value = column.values[row];
      return value !== null && relation.includes(value < bound ? "<" : value > bound ? ">" : value === bound ? "=" : "?");
    };
  }

  show(first) {
    this.first = first;
    const rows = this.rows.slice(first, first + pageRows);
    const cells = this.columns.map(column => column.cells(rows));
    this.find("tbody").replaceChildren(...rows.map((_, i) => {
      const line = document.createElement("tr");
      line.append(...cells.map(column => column[i]));
      return line;
    }));
    this.find("output").textContent = rows.length ? `${first + 1}–${first + rows.length} of ${this.rows.length}` : "no rows";
    this.find(".previous").disabled = first === 0;
    this.find(".next").disabled = first + pageRows >= this.rows.length;
  }
}

// The data of a large table is parsed when it is first opened.
for (const element of document.querySelectorAll("details.table")) {
  if (element.open || element.querySelector("script").firstChild.length < 60000) new Table(element);
  else element.addEventListener("toggle", () => new Table(element), {once: true});
}

const tabs = document.querySelectorAll(".tabs button");
tabs.forEach((tab, chosen) => tab.addEventListener("click", () => {
  tabs.forEach((other, i) => other.setAttribute("aria-pressed", i === chosen));
  document.querySelectorAll(".variant").forEach((panel, i) => { panel.hidden = i !== chosen; });
}));

const zoom = document.getElementById("zoom");
zoom.addEventListener("click", () => zoom.close());
for (const button of document.querySelectorAll("figure button")) {
  button.addEventListener("click", () => {
    zoom.replaceChildren(button.querySelector("img").cloneNode());
    zoom.showModal();
  });
}
