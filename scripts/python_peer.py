"""The Python LiQuer's side of python-test.js."""
import contextlib
import sys

with contextlib.redirect_stdout(sys.stderr):
    import liquer.ext.basic
    import liquer.ext.lq_pandas  # noqa: F401 (importing it registers its commands)
    from liquer import evaluate
    from liquer.remote_store import RemoteStore
    from liquer.store import FileStore, set_store

store = FileStore("store")
set_store(store)

if sys.argv[1] == "check":
    assert list(evaluate("-R/ours/a.parquet/-/dr").get().town) == ["Zürich", "Oslo"]
    with open("a.csv", "rb") as file:
        store.store("theirs/a.csv", file.read(), {})

    # Its `contains` calls the route that removes, so it is left out.
    remote = RemoteStore(sys.argv[2] + "/api/")
    remote.store("d/é.txt", b"hello", {"title": "T"})
    assert remote.get_bytes("d/é.txt") == b"hello"
    assert remote.get_metadata("d/é.txt")["title"] == "T"
    assert (remote.keys(), remote.listdir("d"), remote.is_dir("d")) == (["d", "d/é.txt"], ["é.txt"], True)
    remote.removedir("d", recursive=True)
    assert remote.keys() == []
else:
    from flask import Flask
    from liquer.server import blueprint
    from werkzeug.serving import make_server

    app = Flask(__name__)
    app.register_blueprint(blueprint.app, url_prefix="/liquer")
    server = make_server("127.0.0.1", 0, app)
    print(f"http://127.0.0.1:{server.server_port}/liquer", flush=True)
    server.serve_forever()
