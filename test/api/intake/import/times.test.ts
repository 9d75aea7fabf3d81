import { expect } from "chai";
import { readTime } from "../../../../api/intake/import/times.ts";

describe("times in an import", () => {
  it("are read in ISO 8601, as UTC with no offset, and in Unix seconds", () => {
    const forms = [
      "2024-03-01T10:30:00Z",
      "2024-03-01 10:30",
      "2024/3/1 10:30:00 UTC",
      "2024-03-01t12:30:00.000+02:00",
      "2024-03-01 05:30:00-0500",
      "2024-03-01 11:30:00+01",
      "1709289000",
      "1709289000.0001",
      "1709289000,0",
    ];
    for (const form of forms) expect(readTime(form), form).to.deep.equal(new Date("2024-03-01T10:30:00Z"));
    expect(readTime("2024-03-01")).to.deep.equal(new Date("2024-03-01T00:00:00Z"));
  });

  it("are refused with the reason, rather than guessed at", () => {
    const reasons = {
      "01/02/2024": "ambiguous",
      "1.2.24 10:00": "ambiguous",
      45352: "ambiguous",
      20240301: "ambiguous",
      1709289000000: "milliseconds",
      "1.70929E+09": "rounded",
      "2023-02-29": "exists",
      "2024-03-01T24:30": "exists",
      "1969-12-31": "1970",
      "0099-01-01": "1970",
      yesterday: "not a time",
    };
    for (const [form, reason] of Object.entries(reasons)) expect(readTime(form), form).to.include(reason);
  });
});
