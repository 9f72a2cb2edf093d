/** The form that chooses the view. Options go by position, since a name may be any text. */
import type { Results, StudyInfo } from "../../format.ts";
import { type Setting, sortedEntries } from "../../key.ts";
import { at } from "../../support.ts";
import { html, type Markup, prose } from "../html.ts";
import { baselineLabel, ownBaseline } from "../selection.ts";
import type { View } from "../view.ts";
import { all, fill } from "./dom.ts";

type Baseline = StudyInfo["baseline"];
type Choices = Pick<View, "baseline" | "benchmarks" | "suite" | "hiddenConfigs" | "order">;

/** In milliseconds: how long typing must pause before the view follows. */
const TYPING_PAUSE = 250;

export class Controls {
  private readonly study: StudyInfo;
  private readonly own: Baseline;
  /** Each config; and first the study's own baseline, if that lies on no point of the sweep. */
  private readonly baselines: readonly Baseline[];
  private typing: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly root: HTMLElement,
    results: Results,
    choose: (choices: Choices, typed: boolean) => void,
  ) {
    this.study = results.study;
    this.own = ownBaseline(results);
    const isSwept = ([knob, value]: [string, Setting]) =>
      this.axes().some(({ name, values }) => name === knob && values.includes(value));
    this.baselines = [
      ...(Object.entries(this.own.set).every(isSwept) ? [] : [this.own]),
      ...this.study.configs.map(({ name }) => ({ config: name, set: {} })),
    ];
    fill(root, this.form());
    // Beside the report there is room for it; above, it would push the findings down.
    at(all<HTMLDetailsElement>(root, "details"), 0).open =
      getComputedStyle(document.body).display === "grid";
    root.addEventListener("submit", (event) => event.preventDefault());
    root.addEventListener("input", ({ target }) => {
      const typed = target === this.search();
      const send = () => {
        this.typing = undefined;
        choose(this.choices(), typed);
      };
      clearTimeout(this.typing);
      if (typed) this.typing = setTimeout(send, TYPING_PAUSE);
      else send();
    });
  }

  show({ baseline, benchmarks, suite, hiddenConfigs, order }: View): void {
    const { config, set } = baseline ?? this.own;
    const isOwnOption = baseline === undefined && this.baselines[0] === this.own;
    this.menu("baseline").selectedIndex = isOwnOption
      ? 0
      : this.baselines.findLastIndex((one) => one.config === config);
    for (const [index, { name, values }] of this.axes().entries()) {
      const menu = this.menu(`axis-${index}`);
      menu.selectedIndex = 1 + values.map(String).indexOf(String(set[name]));
      menu.disabled = isOwnOption;
    }
    if (this.typing === undefined) this.search().value = benchmarks;
    this.menu("suite").selectedIndex =
      1 + this.study.suites.findIndex(({ name }) => name === suite);
    for (const [index, box] of this.boxes().entries()) {
      const { name } = at(this.study.configs, index);
      box.disabled = name === config;
      box.checked = box.disabled || !hiddenConfigs.includes(name);
    }
    this.menu("order").value = order;
  }

  private choices(): Choices {
    const baseline = this.chosenBaseline();
    const spelled = ({ config, set }: Baseline) => JSON.stringify([config, sortedEntries(set)]);
    const boxes = this.boxes();
    return {
      baseline: spelled(baseline) === spelled(this.own) ? undefined : baseline,
      benchmarks: this.search().value,
      suite: this.study.suites[this.menu("suite").selectedIndex - 1]?.name,
      hiddenConfigs: this.study.configs
        .filter(({ name }, index) => !at(boxes, index).checked && name !== baseline.config)
        .map(({ name }) => name),
      order: this.menu("order").value === "value" ? "value" : "name",
    };
  }

  private chosenBaseline(): Baseline {
    const chosen = this.baselines[this.menu("baseline").selectedIndex] ?? this.own;
    if (chosen === this.own) return chosen;
    const set = this.axes().flatMap(({ name, values }, index) => {
      const value = values[this.menu(`axis-${index}`).selectedIndex - 1];
      return value === undefined ? [] : [[name, value] as const];
    });
    return { config: chosen.config, set: Object.fromEntries(set) };
  }

  /** A control with nothing to choose is there but hidden. */
  private form(): Markup {
    const { configs, suites } = this.study;
    const menu = (name: string, label: string, options: readonly string[], isUseful = true) =>
      html`<label${!isUseful && html` hidden`}><span>${label}</span><select name="${name}">${options.map((option) => html`<option>${option}</option>`)}</select></label>`;
    const axes = this.axes().map(({ name, values }, index) =>
      menu(`axis-${index}`, `Baseline's ${name}`, ["as in each cell", ...values.map(String)]),
    );
    const boxes = configs.map(
      ({ name }) => html`<label><input type="checkbox"> ${prose(name)}</label>`,
    );
    return html`<details><summary>Baseline and filters</summary><form>
${menu("baseline", "Baseline", this.baselines.map(baselineLabel), this.baselines.length > 1)}${axes}
<label><span>Benchmarks</span><input type="search" placeholder="filter by name" autocomplete="off" autocapitalize="off" spellcheck="false"></label>
${menu("suite", "Suite", ["all", ...suites.map(({ name }) => name)], suites.length > 1)}
<fieldset${configs.length < 2 && html` hidden`}><legend>Configs</legend>${boxes}</fieldset>
${menu("order", "Order charts by", ["name", "value"])}
</form></details>`;
  }

  private axes() {
    return this.study.sweep ?? [];
  }

  private menu(name: string): HTMLSelectElement {
    return at(all<HTMLSelectElement>(this.root, `select[name="${name}"]`), 0);
  }

  private search(): HTMLInputElement {
    return at(all<HTMLInputElement>(this.root, "[type=search]"), 0);
  }

  private boxes(): HTMLInputElement[] {
    return all<HTMLInputElement>(this.root, "[type=checkbox]");
  }
}
