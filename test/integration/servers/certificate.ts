import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { sandbox } from "../../support/sandbox.js";

/** A self-signed certificate for loopback, which serves as authority, server and client. */
export function certificate(usages = "serverAuth,clientAuth") {
  const { root } = sandbox();
  const [certFile, keyFile] = [path.join(root, "cert.pem"), path.join(root, "key.pem")];
  // Through a tunnel to an IP address, https-proxy-agent has Node look for the name localhost.
  const request =
    "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /O=test -addext subjectAltName=IP:127.0.0.1,DNS:localhost";
  execFileSync(
    "openssl",
    [
      ...request.split(" "),
      "-addext",
      `extendedKeyUsage=${usages}`,
      "-out",
      certFile,
      "-keyout",
      keyFile,
    ],
    {
      stdio: "ignore",
    },
  );
  return { certFile, keyFile, cert: fs.readFileSync(certFile), key: fs.readFileSync(keyFile) };
}
