import { readFileSync } from "node:fs";
import { format } from "prettier";
import { expect, test } from "vitest";
import { count, limits } from "../../../codegen/language/limits.js";
import { jsonSchema } from "../../../codegen/language/schema.js";

test("model.schema.json is fresh (npx vitest run schema -u writes it again)", async () => {
  const text = await format(JSON.stringify(jsonSchema()), { parser: "json", printWidth: 120 });
  await expect(text).toMatchFileSnapshot("../../../model.schema.json");
});

test("the schema describes every key and allows no other", () => {
  const schema = jsonSchema();
  expect(schema).toMatchObject({ additionalProperties: false });
  for (const property of Object.values(schema.properties)) expect(property.description).toMatch(/\w/);
});

test("the manual states each limit", () => {
  const manual = readFileSync(new URL("../../../docs/models.md", import.meta.url), "utf8");
  for (const limit of Object.values(limits)) expect(manual).toMatch(new RegExp(`\\| ${count(limit)} +\\|`));
});
