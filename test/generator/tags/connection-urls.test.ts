import { expect, test } from "vitest";
import { formatRule } from "../../../generator/tags/text-formats.js";
import { formatHostname, formatUrl } from "../../../runtime/core/features/text-formats.js";
import { build, chain, failure } from "../../support/sandbox.js";

test.each([
  "mongodb://a.test:27017,b.test:27017/app?replicaSet=rs0",
  "mongodb://app:pw@[::1]:27017,[::2]:27018,c.test/app",
  "mongodb://%2Ftmp%2Fmongodb.sock",
  "postgresql://a:5432,b:5433/shop?target_session_attrs=any",
  "postgres://app@/shop?host=/run/postgresql",
  "postgres://app:pw@:5433/shop",
  "postgres://app:pw@?host=/run/postgresql",
  "postgres://app:pw@project:europe-west1:main/shop",
  "redis+sentinel://:pw@a:26379,b:26379/main/0",
  "redis+unix://:pw@/run/redis.sock",
  "sentinel://a:26379;sentinel://b:26379",
  "nats://a:4222,nats://b:4222",
  "mysql://app:pw@tcp(db:3306)/shop",
  "mysql://app:pw@unix(/run/mysqld.sock)/shop",
  "sqlserver://db:1433;database=shop;user=app@corp;encrypt=true",
  "sqlite://:memory:",
  "jdbc:postgresql://a:5432,b:5432/shop",
  "jdbc:oracle:thin:@//db:1521/shop",
])("@format url and its JSON Schema take %s", (url) => {
  expect(formatUrl(url)).toBeUndefined();
  const schema = formatRule("url").schema(undefined as never, "string") as { pattern: string };
  expect(url).toMatch(new RegExp(schema.pattern, "u"));
});

test.each([
  "localhost:5432",
  "http://a:80,b:80/",
  "https://app@/path",
  "http://a:2379,http://b:2379",
  "mongodb://a:27017,b:port/app",
  "mongodb://a:27017,,b:27017/app",
  "mongodb://a:27017, b:27017/app",
  "postgres://db:99999/shop",
  "postgres://app:pw/word@db/shop",
  "postgres://app@",
])("@format url refuses %s", (url) => {
  expect(formatUrl(url)).toBe("be a URL");
});

test("@format hostname names the underscore only where that is the cause", async () => {
  const { message } = await failure(() => build(chain("host: shop_db # @format hostname")));
  expect(message).toContain('must be a host name, which has no underscore, but is "shop_db"');
  expect(formatHostname("shop_db:5432")).toBe("be a host name");
  expect(formatHostname("shop-db")).toBeUndefined();
});
