import { api, confirmIdentity, data } from "../api/client.ts";
import type { Resource } from "../api/resource.svelte.ts";
import type { Schema } from "../api/types.ts";
import { afterOperations, queue } from "./queue.svelte.ts";

type Choice = Schema<"Choice">;

interface Answered {
  choice: Choice;
  provider: string;
}

export function keyOf({ app, integration }: Choice): string {
  return `${app} ${integration}`;
}

/** A request that a person is considering: its plan, and their answers to the plan's questions. */
export class Proposal {
  #answered = $state.raw<Answered[]>([]);
  #agreedTo = $state<string>();
  readonly #request: () => Schema<"Request">;
  readonly preview: Resource<Schema<"Preview"> & { asked: string }>;

  /** It plans again whenever state changes that `request` reads. Make it in a component. */
  constructor(request: () => Schema<"Request">) {
    this.#request = request;
    this.preview = afterOperations(async () => {
      const body = this.#withAnswers();
      const asked = JSON.stringify(body);
      return { ...(await data(api.POST("/api/previews", { body }))), asked };
    }).keepFresh();
  }

  /** A plan leaves out what has been answered, but an answer must stay open to change. */
  get choices(): Choice[] {
    const open = this.preview.value?.plan.choices ?? [];
    const all = [...this.#answered.map(({ choice }) => choice), ...open];
    return all.filter((one, index) => all.findIndex((it) => keyOf(it) === keyOf(one)) === index);
  }

  /** Whether the plan on show is what would happen. While the host changes, that is not known. */
  get isReady(): boolean {
    const preview = this.preview.value;
    const isCurrent = preview?.asked === JSON.stringify(this.#withAnswers());
    return isCurrent && queue.pending.length === 0 && preview.plan.ok && this.isAgreed;
  }

  /** Whether the person allows what the plan on show asks for. If that changes, they have not. */
  get isAgreed(): boolean {
    const asked = this.preview.value?.plan.consent;
    return !asked || asked.digest === this.#agreedTo;
  }

  set isAgreed(agrees: boolean) {
    this.#agreedTo = agrees ? this.preview.value?.plan.consent?.digest : undefined;
  }

  answerTo(choice: Choice): string {
    return this.#answered.find((one) => keyOf(one.choice) === keyOf(choice))?.provider ?? "";
  }

  /** Answers that came later are dropped, since their questions may have followed from this one. */
  answer(choice: Choice, provider: string): void {
    const index = this.#answered.findIndex((one) => keyOf(one.choice) === keyOf(choice));
    const earlier = index < 0 ? this.#answered : this.#answered.slice(0, index);
    this.#answered = provider ? [...earlier, { choice, provider }] : earlier;
  }

  /** Queues the request, unless the host has changed since the plan on show was made. */
  async submit(extra: Partial<Schema<"Request">> = {}): Promise<void> {
    const ifGeneration = this.preview.value?.generation;
    if (this.preview.value?.plan.url) await confirmIdentity();
    try {
      await queue.submit({
        ...this.#withAnswers(),
        ...extra,
        ifGeneration,
        consent: this.#agreedTo,
      });
    } catch (error) {
      void this.preview.reload();
      throw error;
    }
  }

  #withAnswers(): Schema<"Request"> {
    const choices = this.#answered.map(({ choice: { app, integration }, provider }) => ({
      app,
      integration,
      provider,
    }));
    return { ...this.#request(), choices };
  }
}
