import { expect, test } from "vitest";
import { installed, useProjects } from "./project.js";

const project = useProjects();

const CONFIG = `pg:
  host: 127.0.0.1
  port: 1
  ssl: { ca: [pem], key: pem, rejectUnauthorized: true }
mysql:
  host: 127.0.0.1
  port: 1
  ssl: { ca: [pem] }
cors: { origin: ["https://shop.test"], methods: [GET], credentials: true }
pino:
  level: info
  redact: { paths: [password], censor: hidden }
kafka: { clientId: shop, brokers: ["127.0.0.1:1"], ssl: { ca: [pem] } }
redis:
  lazyConnect: true
  name: main
  sentinels: [{ host: 127.0.0.1, port: 1 }]
  tls: { ca: [pem] }
axios:
  baseURL: http://127.0.0.1:1
  headers: { Accept: application/json, X-Retries: 2 }
`;

/** `read` is the config's method that each library's options come from. */
const program = (read: string) => `import { Socket } from "node:net";
import axios from "axios";
import cors from "cors";
import Redis from "ioredis";
import { Kafka } from "kafkajs";
import mysql from "mysql2";
import { Pool } from "pg";
import pino from "pino";
import { load } from "./config/config.gen";

let connections = 0;
Socket.prototype.connect = () => {
  connections++;
  throw new Error("Nothing may connect.");
};

const config = load();
const pg = new Pool(config.${read}("pg"));
const pool = mysql.createPool(config.${read}("mysql"));
const middleware = cors(config.${read}("cors"));
const logger = pino(config.${read}("pino"));
const kafka = new Kafka(config.${read}("kafka"));
const redis = new Redis(config.${read}("redis"));
const client = axios.create(config.${read}("axios"));

const built = [pg.totalCount, typeof pool.query, typeof middleware, logger.level];
const more = [typeof kafka.producer, redis.status, client.defaults.baseURL];
setImmediate(() => console.log(JSON.stringify([...built, ...more, connections])));
`;

const tsconfig = (file: string) =>
  JSON.stringify({
    compilerOptions: {
      strict: true,
      target: "es2022",
      module: "node16",
      skipLibCheck: true,
      types: ["node"],
    },
    files: [file],
  });

test("the libraries take copies as their options, by type and in fact", () => {
  const { node } = project({
    "config/dev.yaml": CONFIG,
    "app.ts": program("copy"),
    "tsconfig.json": tsconfig("app.ts"),
  });
  node(installed("typescript/bin/tsc"));
  expect(JSON.parse(node("app.js"))).toEqual([
    0,
    "function",
    "function",
    "info",
    "function",
    "wait",
    "http://127.0.0.1:1",
    0,
  ]);
});

test("the frozen values fit neither, which is why there is a copy", () => {
  const { node } = project({
    "config/dev.yaml": CONFIG,
    "app.ts": program("get"),
    "tsconfig.json": tsconfig("app.ts"),
  });
  expect(() => node(installed("typescript/bin/tsc"))).toThrow("readonly");
  expect(() => node("app.js")).toThrow("Cannot redefine property: key");
});
