from tests.support.cli import cli, folder  # noqa: F401
