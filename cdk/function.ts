import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { type Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, type RetentionDays } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";

interface FunctionProps {
  /** Its folder in the bundles: a job's name, or `ingest`. */
  readonly folder: string;
  readonly description: string;
  readonly memorySize: number;
  readonly timeout: Duration;
  readonly environment: Record<string, string>;
  readonly logRetention: RetentionDays;
}

/** A function from the package's built bundles, with a log group and a role that may do nothing but write to it. */
export function createFunction(parent: Construct, id: string, props: FunctionProps): LambdaFunction {
  const { folder, logRetention, ...settings } = props;
  const scope = new Construct(parent, id);
  const logGroup = new LogGroup(scope, "Logs", { retention: logRetention, removalPolicy: RemovalPolicy.DESTROY });
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "Object keys and execution names are made at run time. Each wildcard is under a granted prefix or machine.",
  });
  const packageFolder = dirname(createRequire(import.meta.url).resolve("sheaf/package.json"));
  Validations.of(scope).acknowledge({
    id: "AwsSolutions-L1",
    reason: "Node 24 is the newest release on which the bundles are tested, and the newest that LocalStack 4.14 has.",
  });
  return new LambdaFunction(scope, "Function", {
    ...settings,
    code: Code.fromAsset(join(packageFolder, "dist", "lambda")),
    handler: `${folder}/index.handler`,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    logGroup,
    role,
  });
}
