import { UserError } from '../../hdl/errors/user-error.ts';
import { formatLocation, type Location } from './location.ts';

/** A fault at a known place in a source file. The message is the place, then the reason. */
export class SourceError extends UserError {
  readonly at: Location;
  readonly reason: string;

  constructor(at: Location, reason: string) {
    super(`${formatLocation(at)}: ${reason}`);
    this.at = at;
    this.reason = reason;
  }
}

/** Sets off a piece of source in a message, cut short so that the message stays readable. */
export function quoted(text: string): string {
  return `\`${text.length > 80 ? `${text.slice(0, 77)}...` : text}\``;
}
