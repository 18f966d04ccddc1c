/** Something that went wrong, in words for the user. */
export class Failure extends Error {
  /** @param {string} headline @param {string} detail */
  constructor(headline, detail) {
    super(detail);
    this.headline = headline;
  }
}
