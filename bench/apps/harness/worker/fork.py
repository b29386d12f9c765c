import json
import os
import traceback
from collections.abc import Callable
from typing import Any

from ..files import Json


def in_child(work: Callable[..., object], *arguments: Any) -> Json:
    """Calls `work` in a fork, and gives its "result" or its "failure", or "killed"."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            try:
                answer = json.dumps({"result": work(*arguments)})
            except (Exception, SystemExit):
                answer = json.dumps({"failure": traceback.format_exc()})
            with os.fdopen(writing, "w") as pipe:
                pipe.write(answer)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        text = pipe.read()
    os.waitpid(child, 0)
    return dict(json.loads(text)) if text else {"killed": True}
