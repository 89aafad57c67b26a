import { AWS_VARIABLES } from "../runtime/remote/stand-ins/aws.js";

// Set once for all test files, since they share a process and none may change its variables.
Object.assign(process.env, AWS_VARIABLES);
