"""Serves ZetaSQL on loopback. POST /analyze or /evaluate with {sql, tables}; the answer has `error` or a result."""

import base64
import ctypes
import datetime
import decimal
import json
import os
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

import wasmtime
from google._upb._message import SetAllowOversizeProtos
from zetasql.core import wasm_client
from zetasql.core.exceptions import ServerError
from zetasql.types import LanguageOptions
from zetasql.wasi import get_wasm_path
from zetasql.wasi._pb2.zetasql.local_service import local_service_pb2 as service
from zetasql.wasi._pb2.zetasql.public import options_pb2, type_pb2

COMPILED = "zetasql.compiled"
ALIASES = {"FLOAT64": "DOUBLE"}


class CachedModule:
    """Compiling the library takes most of a minute, so the result is kept in the working folder."""

    @staticmethod
    def from_file(engine, path):
        if not os.path.exists(COMPILED):
            with open(f"{COMPILED}.{os.getpid()}", "wb") as file:
                file.write(wasmtime.Module.from_file(engine, path).serialize())
            os.rename(file.name, COMPILED)
        return wasmtime.Module.deserialize_file(engine, COMPILED)


class Client(wasm_client.WasmClient):
    """The package copies a byte at a time."""

    def write_bytes(self, ptr, data):
        ctypes.memmove(self.address_of(ptr), data, len(data))

    def read_bytes(self, ptr, size):
        return ctypes.string_at(self.address_of(ptr), size)

    def address_of(self, ptr):
        return ctypes.cast(self.memory.data_ptr(), ctypes.c_void_p).value + (ptr & 0xFFFFFFFF)


# A statement's tree can be deeper than protobuf reads by default.
SetAllowOversizeProtos(True)
wasm_client.Module = CachedModule
client = Client(get_wasm_path())

language = LanguageOptions.maximum_features().to_proto()
language.product_mode = options_pb2.PRODUCT_EXTERNAL
del language.supported_statement_kinds[:]
language.reserved_keywords[:] = ["QUALIFY"]


def prepare(request, tables):
    request.options.language_options.CopyFrom(language)
    request.options.default_timezone = "UTC"
    request.simple_catalog.name = "catalog"
    request.simple_catalog.builtin_function_options.language_options.CopyFrom(language)
    for name, columns in tables.items():
        table = request.simple_catalog.table.add(name=name)
        for column in columns:
            kind = f"TYPE_{ALIASES.get(column['type'], column['type'])}"
            target = table.column.add(name=column["name"], is_writable_column=True).type
            if kind in type_pb2.TypeKind.keys():
                target.type_kind = type_pb2.TypeKind.Value(kind)
            else:
                target.ParseFromString(base64.b64decode(column["type"]))
    return request


def output_columns(node):
    """The columns of a query, or of the table or view that a statement creates."""
    if "output_column_list" in node.DESCRIPTOR.fields_by_name:
        return node.output_column_list
    for field, value in node.ListFields():
        if field.name == "parent" or (field.name.startswith("resolved_") and field.name.endswith("_node")):
            if columns := output_columns(value):
                return columns
    return []


def analyze(sql, tables):
    request = prepare(service.AnalyzeRequest(sql_statement=sql), tables)
    answer = client.call_grpc_func("ZetaSqlLocalService_Analyze", request, service.AnalyzeResponse)
    return [
        {"name": column.name, "type": base64.b64encode(column.column.type.SerializeToString()).decode()}
        for column in output_columns(answer.resolved_statement)
    ]


def plain(value, of_type):
    which = value.WhichOneof("value")
    inner = which and getattr(value, which)
    if which == "numeric_value":
        return format(decimal.Decimal(int.from_bytes(inner, "little", signed=True)).scaleb(-9), "f")
    if which == "date_value":
        return str(datetime.date(1970, 1, 1) + datetime.timedelta(days=inner))
    if which == "timestamp_value":
        text = inner.ToDatetime().isoformat(" ")
        return text.rstrip("0") if "." in text else text
    if which == "array_value":
        return [plain(item, of_type.array_type.element_type) for item in inner.element]
    if which == "struct_value":
        return {f.field_name: plain(item, f.field_type) for f, item in zip(of_type.struct_type.field, inner.field)}
    return inner


def evaluate(sql, tables):
    request = prepare(service.EvaluateQueryRequest(sql=sql), tables)
    answer = client.call_grpc_func("ZetaSqlLocalService_EvaluateQuery", request, service.EvaluateQueryResponse)
    return [
        {column.name: plain(cell, column.type) for column, cell in zip(answer.prepared.columns, row.cell)}
        for row in answer.content.table_data.row
    ]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["content-length"])))
        try:
            answer = {"result": {"/analyze": analyze, "/evaluate": evaluate}[self.path](**request)}
        except ServerError as error:
            answer = {"error": str(error)}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


if len(sys.argv) > 1:
    HTTPServer(("127.0.0.1", int(sys.argv[1])), Handler).serve_forever()
