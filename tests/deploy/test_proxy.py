import subprocess
from contextlib import contextmanager

import sidesway
from tests.support.portals import shaking
from tests.support.processes import Server, free_port, redis_server, wait_until
from tests.support.programs import program

CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
error_log stderr;
events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fast; uwsgi_temp_path u; scgi_temp_path s;
    upstream replicas {{ server {}; server {}; }}
    server {{
        listen 127.0.0.1:{} http2;
        client_max_body_size 128m;
        location / {{ grpc_pass grpc://replicas; }}
    }}
}}
"""


@contextmanager
def nginx(folder, *replicas):
    port = free_port()
    (folder / "nginx.conf").write_text(CONFIGURATION.format(*(replica.address for replica in replicas), port))
    process = subprocess.Popen([program("nginx"), "-p", folder, "-c", folder / "nginx.conf", "-e", "stderr"])
    try:
        wait_until((folder / "nginx.pid").exists)
        yield f"127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def test_an_ida_survives_the_death_of_its_replica_behind_a_proxy(client, frame, tmp_path):
    described, records = frame("two-storey-hinges"), [shaking(seed, duration=20) for seed in range(3)]
    expected, seen, killed = client.ida(described, records, engine="opensees"), [], []

    with redis_server() as (port, _):
        options = ("--workers=1", f"--store=redis://127.0.0.1:{port}")
        with Server(*options) as first, Server(*options) as second, nginx(tmp_path, first, second) as address:

            def on_run(run):
                seen.append(run.id)
                if len(seen) == 5:
                    killed.append(max((first, second), key=lambda replica: replica.metric("runs_total")))
                    killed[0].process.kill()

            with sidesway.connect(address) as through_proxy:
                result = through_proxy.ida(described, records, engine="opensees", on_run=on_run)
            survivor = second if killed[0] is first else first
            reused, executed = survivor.metric("store_lookups_total", result="hit"), survivor.metric("runs_total")

    assert result == expected
    assert sorted(seen) == sorted(run.id for curve in expected.curves for run in curve.runs)
    assert reused >= 5 and executed == expected.runs - reused > 0
