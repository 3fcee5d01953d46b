/** Synthesizes the built construct with one mosaic into the folder given, with a role that has only `grantRun`. */
import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { Sheaf } from "sheaf/cdk";

const app = new App({ outdir: process.argv[2] });
const stack = new Stack(app, "Sheaf");
const user = new Role(stack, "User", { assumedBy: new AccountRootPrincipal() });
const triggers = { "dem/": { job: "terrain", out: "results/mosaic", quietSeconds: 2 } };
new Sheaf(stack, "Sheaf", { triggers }).grantRun(user);
new CfnOutput(stack, "UserRole", { value: user.roleArn });
app.synth();
