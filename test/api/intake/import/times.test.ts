import { expect } from "chai";
import { readTime } from "../../../../api/intake/import/times.ts";

describe("times in an import", () => {
  it("are read in every spelling that has one meaning, as UTC with no offset", () => {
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
      "1709289000000",
      "1709289000000000",
      "20240301T103000Z",
      "20240301103000",
      "2024-03-01 11:30:00 +0100 CET",
      "2024-03-01T11:30:00+01:00[Europe/Paris]",
      "2024年3月1日 10:30",
      "1 Mar 2024 10:30",
      "01-MAR-24 10.30.00",
      "1st of March 2024 at 10:30 a.m.",
      "March 1, 2024, 10:30\u202fAM",
      "Mar 1 2024 5:30am EST",
      "2024-Mar-01 10:30",
      "Fri, 01 Mar 2024 10:30:00 GMT",
      "Friday, March 1, 2024 10:30:00 AM",
      "Fri Mar  1 10:30:00 UTC 2024",
      "Fri Mar 01 2024 11:30:00 GMT+0100 (Central European Standard Time)",
      "01/Mar/2024:10:30:00 +0000",
      "1. März 2024 um 10:30 Uhr",
      "1er mars 2024 à 10h30",
      "1 de marzo de 2024 10:30",
    ];
    for (const form of forms) expect(readTime(form), form).to.deep.equal(new Date("2024-03-01T10:30:00Z"));
    for (const form of ["2024-03-01", "2024-03-01Z", "20240301", "01Mar2024", "1 Mar 2024 12:00 AM"])
      expect(readTime(form), form).to.deep.equal(new Date("2024-03-01T00:00:00Z"));
    expect(readTime("1 Mar 2024 12:05 pm")).to.deep.equal(new Date("2024-03-01T12:05:00Z"));
    expect(readTime("2024-03-01-05:00")).to.deep.equal(new Date("2024-03-01T05:00:00Z"));
  });

  it("have a reading for each order in which they exist", () => {
    const days = (form) => [...readTime(form)].map(([order, time]) => `${order} ${time.toISOString().slice(0, 10)}`);
    expect(days("24/11/2024")).to.deep.equal(["dmy 2024-11-24"]);
    expect(days("11-24-2024 10:30")).to.deep.equal(["mdy 2024-11-24"]);
    expect(days("1. 2. 2024")).to.deep.equal(["dmy 2024-02-01", "mdy 2024-01-02"]);
    expect(days("01/02/03")).to.deep.equal(["dmy 2003-02-01", "mdy 2003-01-02", "ymd 2001-02-03"]);
  });

  it("are refused with the reason, rather than guessed at", () => {
    const reasons = {
      "31/02/2024": "exists",
      "1 Mar 2024 13:00 PM": "exists",
      "1 Mar 2024 10:30 IST": "time zone",
      "2024-03-01 10:30 [Europe/Paris]": "time zone",
      "1 Smarch 2024": "not a time",
      "March 2024": "not a time",
      "1 Mar 10:30": "not a time",
      45352: "ambiguous",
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
