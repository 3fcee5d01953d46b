"""Serves moto with its Step Functions engine on, and prints its address. The engine calls Lambda and S3 at argv[1].

Its Distributed Map is left as it is, and succeeds when a child fails, as LocalStack's does.
"""
import copy
import functools
import logging
import sys
import threading

import boto3
from botocore.config import Config
from moto.core.config import default_user_config
from moto.server import ThreadedMotoServer
from moto.stepfunctions.parser import models
from moto.stepfunctions.parser.asl.component.state.exec.state_task.service.state_task_service_sfn import StateTaskServiceSfn
from moto.stepfunctions.parser.asl.parse.asl_parser import AmazonStateLanguageParser as Parser

default_user_config["stepfunctions"]["execute_state_machine"] = True
logging.getLogger("werkzeug").setLevel(logging.ERROR)
# A Map's worker calls itself for each item.
sys.setrecursionlimit(20_000)
threading.stack_size(64 << 20)
# Each start copies the machine with its earlier executions, whose threads cannot be copied.
models.StateMachine.__deepcopy__ = lambda machine, _: copy.copy(machine)
# Each start parses the definition again, which takes seconds.
Parser.parse = staticmethod(functools.cache(Parser.parse))

server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
server.start()
address = "http://%s:%d" % server.get_host_and_port()
config = Config(parameter_validation=False, retries={"total_max_attempts": 1}, read_timeout=900, max_pool_connections=100, proxies={})
clients = {
    service: boto3.client(service, "us-east-1", endpoint_url=endpoint, config=config)
    for service, endpoint in {"lambda": sys.argv[1], "s3": sys.argv[1], "stepfunctions": address}.items()
}
for name, module in list(sys.modules.items()):
    if name.startswith("moto.stepfunctions") and hasattr(module, "boto_client_for"):
        module.boto_client_for = lambda region, service, state_credentials=None: clients[service]



def start_nested(_task, env, normalised_parameters, **_):
    """A state names the API's fields with capitals, and moto passes them on like that."""
    request = {key[0].lower() + key[1:]: value for key, value in normalised_parameters.items()}
    env.stack.append({"ExecutionArn": clients["stepfunctions"].start_execution(**request)["executionArn"]})


StateTaskServiceSfn._eval_service_task = start_nested
print(address, flush=True)
threading.Event().wait()
