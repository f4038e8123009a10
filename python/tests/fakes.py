"""Stand-ins for the engine, so that these tests need neither Node nor a kernel."""

from jupyterlab_liquer.result import Result


class FakeChannel:
    """Records requests, and gives each method's entry in `replies`."""

    def __init__(self, **replies):
        self.is_open = True
        self.replies = replies
        self.requests = []
        self.released = []

    def request(self, method, params, show):
        self.requests.append((method, params))
        return self.replies.get(method)

    def release(self, handle):
        self.released.append(handle)


def table_result(channel=None, columns=("town", "n"), traits=None):
    return Result(channel or FakeChannel(), {"handle": 7, "columns": list(columns)}, traits or {})
