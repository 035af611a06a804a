"""Running trials on a Dask cluster."""

from collections.abc import Sequence
from typing import Any

from sensordeploy.missions.experiment.cores import Keep
from sensordeploy.missions.experiment.trial import Trial, run_trial
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.fields import wrong

_PATIENCE_SECONDS = 10


def run_on_cluster(trials: Sequence[Trial], keep: Keep, address: str) -> None:
    """Hand each trial to `keep` as it ends. Closing the client withdraws those that have not."""
    distributed = _distributed()
    try:
        client = distributed.Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (ValueError, TypeError):
        raise wrong("scheduler", address, "an address such as tcp://127.0.0.1:8786") from None
    except (OSError, RuntimeError):
        raise SensorDeployError(f"no Dask scheduler answers at {address}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            raise SensorDeployError(f"the Dask scheduler at {address} has no workers") from None
        running = dict(zip(client.map(run_trial, trials, pure=False), trials, strict=True))
        for done in distributed.as_completed(running, loop=client.loop):
            keep(running[done], _result(done, address))


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise SensorDeployError(
            "--scheduler needs Dask; install sensordeploy with its cluster extra: pip install '.[cluster]'"
        ) from None
    return distributed


def _result(future: Any, address: str) -> Any:
    try:
        return future.result()
    except SensorDeployError:
        raise
    except Exception as error:  # whatever a worker, or the way to it, may raise
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise SensorDeployError(
            f"a run failed on the cluster at {address}: {cause} (each worker needs the same sensordeploy)"
        ) from None
