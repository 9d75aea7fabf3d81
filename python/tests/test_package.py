import json
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from support import ROOT

PROJECT = tomllib.loads((ROOT / "python/pyproject.toml").read_text())["project"]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
USE = """
import sys
from importlib.resources import files
from agent_trust_registry import TrustClient

with TrustClient(sys.argv[1], api_key=sys.argv[2]) as client:
    print(client.get_verdict("a")["agent_id"], files("agent_trust_registry").joinpath("py.typed").is_file())
try:
    import agent_trust_registry.signing
except ImportError as error:
    print(error)
"""


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def link_distributions(requirements, site):
    """Gives an environment these packages and theirs, and nothing else, with no network."""
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            distribution = metadata.distribution(requirement.name)
            for name in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
                if not (site / name).exists():
                    (site / name).symlink_to(distribution.locate_file(name))
            link_distributions(distribution.requires or [], site)


def wheel_from(source, folder):
    run(*PIP, "wheel", "--no-index", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, source)
    [wheel] = folder.glob("*.whl")
    return wheel


def git_url(folder):
    """Of a repository with the package as it is now, committed or not."""
    shutil.copytree(ROOT / "python", folder / "python", ignore=shutil.ignore_patterns(".*", "__pycache__"))
    shutil.copy(ROOT / ".gitignore", folder)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "The package"]):
        run("git", *command, cwd=folder)
    return f"git+{folder.as_uri()}#subdirectory=python"


@pytest.mark.parametrize("source", [lambda _: ROOT / "python", git_url], ids=["folder", "git URL"])
def test_a_wheel_works_in_a_clean_environment(source, tmp_path, stack, key):
    wheel, home = wheel_from(source(tmp_path / "clone"), tmp_path / "wheels"), tmp_path / "environment"
    venv.create(home, symlinks=True)
    link_distributions(PROJECT["dependencies"], home / sysconfig.get_path("purelib", "venv", {"base": "."}))
    python = home / "bin/python"
    run(*PIP, "--python", python, "install", "--no-index", wheel)
    assert run(python, "-I", "-c", USE, stack["apiUrl"], key, cwd=tmp_path).splitlines() == [
        "a True",
        "Signing needs an extra: install agent-trust-registry[signing]",
    ]


def test_the_version_is_the_projects():
    assert PROJECT["version"] == json.loads((ROOT / "package.json").read_text())["version"]
