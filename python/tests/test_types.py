"""The types are generated, and here they are held against the document that the running server serves."""

import subprocess
import sys
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

import pytest
from support import ROOT

from agent_trust_registry import types
from agent_trust_registry._json import VERBATIM, renamed, snake_case

SCALARS = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}


@pytest.fixture(scope="module")
def document(admin):
    return admin.request("GET", "/openapi.json")


def forms_of_type(hint):
    """The values that a type allows, as a set that can be compared with a schema's."""
    if get_origin(hint) in (Union, UnionType):
        return frozenset().union(*map(forms_of_type, get_args(hint)))
    if get_origin(hint) is Literal:
        return frozenset(("text", value) for value in get_args(hint))
    if get_origin(hint) is list:
        return frozenset({("list", forms_of_type(*get_args(hint)))})
    if is_typeddict(hint):
        fields = get_type_hints(hint).items()
        return frozenset({frozenset((name, name in hint.__required_keys__, forms_of_type(of)) for name, of in fields)})
    return frozenset({"object" if hint == dict[str, Any] else SCALARS[hint]})


def forms_of_schema(schema, components):
    def resolved(one):
        return components[one["$ref"].split("/")[-1]] if "$ref" in one else one

    schema = resolved(schema)
    kinds = schema.get("type")
    if options := schema.get("anyOf") or (isinstance(kinds, list) and [schema | {"type": kind} for kind in kinds]):
        return frozenset().union(*(forms_of_schema(option, components) for option in options))
    if kinds == "string" and "enum" in schema:
        return frozenset(("text", value) for value in schema["enum"] if value is not None)
    if kinds == "array":
        return frozenset({("list", forms_of_schema(schema["items"], components))})
    fields = frozenset(
        (
            snake_case(name),
            name in part.get("required", []),
            forms_of_schema({"type": "object"} if name == "typedData" else inner, components),
        )
        for part in map(resolved, schema.get("allOf", [schema]))
        for name, inner in part.get("properties", {}).items()
    )
    return frozenset({fields or kinds})


def test_the_types_are_those_of_the_document(document):
    def schema_of(route, part):
        method, path = route.split()
        operation = document["paths"][f"/v1{path}"][method]
        return operation.get(part, operation["responses"].get(part))["content"]["application/json"]["schema"]

    agent = schema_of("post /agents", "201")["properties"]["agent"]
    criteria = schema_of("post /search", "requestBody")["properties"]
    schemas = {
        types.NewAgent: schema_of("post /agents", "requestBody"),
        types.RegisteredAgent: {"allOf": [agent, {"properties": {"id": {"type": "string"}}, "required": ["id"]}]},
        types.Receipt: schema_of("post /receipts", "201")["properties"]["receipt"],
        types.Authorization: schema_of("post /authorize", "200"),
        types.TrustBreakdown: schema_of("get /agents/{id}/trust", "200"),
        types.VerdictAnswer: schema_of("get /verdict", "200"),
        types.PreflightQuestion: schema_of("post /preflight", "requestBody"),
        types.Preflight: schema_of("post /preflight", "200"),
        types.RecordedOutcome: schema_of("post /events", "201"),
        types.SearchCriteria: {"properties": {name: criteria[name] for name in criteria.keys() - {"query"}}},
        types.SearchResult: schema_of("post /search", "200")["properties"]["agents"]["items"],
        types.PaymentTerms: schema_of("post /payments", "requestBody"),
        types.PaymentAnswer: schema_of("post /payments", "201"),
        types.PaymentOutcome: schema_of("post /payments/{id}/outcome", "requestBody"),
    }
    components = document["components"]["schemas"]
    drifted = [hint for hint, schema in schemas.items() if forms_of_type(hint) != forms_of_schema(schema, components)]
    assert drifted == [], 'Run "npm run generate"'


def properties_in(value):
    if isinstance(value, dict):
        yield from value.get("properties", {}).items()
        value = list(value.values())
    for inner in value if isinstance(value, list) else []:
        yield from properties_in(inner)


def test_just_the_free_form_fields_keep_their_keys(document):
    fields = list(properties_in(document))
    free = {name for name, schema in fields if "additionalProperties" in schema and "properties" not in schema}
    shaped = {name for name, schema in fields if "properties" in schema or "$ref" in schema}
    assert (VERBATIM - free, free - VERBATIM, VERBATIM & shaped) == ({"metadata", "typedData"}, set(), {"typedData"})
    own = {"innerKey": {"snake_key": 1}}
    assert renamed({"someList": [{"metadata": own, "x402Support": own}]}) == {
        "some_list": [{"metadata": own, "x402_support": {"inner_key": {"snake_key": 1}}}]
    }


def test_a_callers_mistakes_are_type_errors(tmp_path):
    (tmp_path / "caller.py").write_text("""
from agent_trust_registry import AsyncTrustClient, TrustClient

async def use(client: TrustClient, twin: AsyncTrustClient) -> tuple[str, float, bool]:
    client.register_agent(nme="A")  # type: ignore[call-arg]
    client.record_action("a", "read", "splendid")  # type: ignore[arg-type]
    client.get_verdict("a")["agentId"]  # type: ignore[misc]
    twin.get_verdict("a")  # type: ignore[unused-coroutine]
    async with twin.payment(wallet="0x", amount_usd=1) as payment:
        decision = await twin.authorize(agent_id="a", action="read")
        return client.register_agent(name="A")["id"], payment.limit_usd, decision["allowed"]
""")
    checking = [sys.executable, "-m", "mypy", "src", tmp_path / "caller.py"]
    checked = subprocess.run(checking, cwd=ROOT / "python", capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout
