"""Starts local-bigquery with cheaper storage. Its API and its translation of SQL are left as they are.

As shipped, it keeps tables in DuckLake and lists the whole catalogue several times for each table that a statement
names. That takes three quarters of its time, and more with every table that it holds.
"""

import gc
import sys
import threading

# DuckDB would search the disk for these again with every parameter that it is given.
sys.modules.update(pandas=None, polars=None)

import duckdb
from local_bigquery import cli
from local_bigquery.catalog import metadata, names, tables
from local_bigquery.engine import database, types
from local_bigquery.errors import not_found
from local_bigquery.jobs import query
from local_bigquery.sql.rules import partitions

list_objects = database.objects
translate = query.translate
statement = threading.local()


def attach_in_memory(connection, project):
    connection.execute(f"SET threads = 1; ATTACH IF NOT EXISTS ':memory:' AS {database.quote(project)}")
    database._attached.add(project)


def objects(project, dataset, table=None):
    if table is None:
        return list_objects(project, dataset)
    name = database.quote(project, dataset, table)
    try:
        database.fetch("SELECT 1 FROM pragma_storage_info(?) LIMIT 0", [name])
    except duckdb.Error as error:
        return [(table, "VIEW", 0)] if "is not an table" in str(error) else []
    return [(table, "TABLE", database.fetch(f"SELECT count(*) FROM {name}")[0][0])]


def columns(project, dataset, table):
    """No column is reported as required, and Burnish makes none."""
    with database.cursor() as cursor:
        try:
            relation = cursor.sql(f"FROM {tables.name(project, dataset, table)}")
        except duckdb.CatalogException:
            raise not_found("Table", names.label(project, dataset, table)) from None
        return [types.field(name, kind, False) for name, kind in zip(relation.columns, relation.types)]


def translate_with_memory(tree, context):
    statement.answers = {}
    try:
        return translate(tree, context)
    finally:
        del statement.answers


def once_per_statement(look_up):
    """A statement may name the same table a hundred times."""

    def remembering(*key):
        answers = getattr(statement, "answers", {})
        if (look_up, key) not in answers:
            answers[look_up, key] = look_up(*key)
        return answers[look_up, key]

    return remembering


database._attach = attach_in_memory
database.projects = lambda: sorted(database._attached)
database.objects = once_per_statement(objects)
tables.columns = once_per_statement(columns)
metadata.list_ = once_per_statement(metadata.list_)
query.translate = translate_with_memory
# Whether a table is partitioned by the time of ingestion, which none of Burnish's is.
partitions._hidden = lambda table: False

# Syntax trees are many small objects, which the collector would go through again and again.
gc.freeze()
gc.set_threshold(200_000)
cli.main()
