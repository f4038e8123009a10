"""The process that test_channel.py starts in place of Node. A request's method picks its reply."""

import json
import sys

released, cancelled = [], []
# The request that caused each of our calls.
causes = {}


def send(**message):
    print(json.dumps(message), flush=True)


for line in sys.stdin:
    message = json.loads(line)
    number, method, params = (message.get(key) for key in ("id", "method", "params"))
    if "release" in message:
        released.append(message["release"])
    elif "cancel" in message:
        cancelled.append(message["cancel"])
        send(id=message["cancel"], error="Cancelled")
    elif "answers" in message:
        send(id=causes[message["answers"]], result=message)
    elif method == "echo":
        send(id=number, result=message)
    elif method == "fail":
        send(id=number, error="No such column")
    elif method == "call":
        causes[100 + number] = number
        during = {} if params.get("isDetached") else {"during": number}
        send(call=100 + number, method="command", params=params, **during)
    elif method == "chatter":
        print("This is not JSON", flush=True)
        send(during=number, type="stream", content={"text": "hi"})
        send(comm={"type": "comm_msg"})
        send(id=number, result="done")
    elif method == "report":
        send(id=number, result={"released": released, "cancelled": cancelled})
    elif method == "die":
        print("Out of memory", file=sys.stderr)
        sys.exit(3)
