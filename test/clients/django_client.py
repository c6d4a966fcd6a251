"""GeoDjango's distance queries reach an index that a migration has made, with the same answers.

t/254_client_django.pl runs this against a server, which the PG* variables name.
"""

import os
import unittest

import django
from django.conf import settings
from django.contrib.gis.db import models
from django.contrib.gis.db.models.functions import Distance
from django.contrib.gis.geos import Point
from django.contrib.gis.measure import D
from django.contrib.postgres.indexes import PostgresIndex
from django.contrib.postgres.operations import CreateExtension
from django.db import connection, migrations, transaction
from django.db.migrations.state import ProjectState

HERE = Point(10.5, 50.5, srid=4326)
FIELDS = {"degrees": {}, "globe": {"geography": True}, "metres": {"srid": 25832}}


class Range3dIndex(PostgresIndex):
    suffix = "range3d"


class CreateShops(migrations.Migration):
    operations = [migrations.CreateModel("Shop", [
        ("id", models.AutoField(primary_key=True)),
        *((name, models.PointField(spatial_index=False, **options))
          for name, options in FIELDS.items())])]


class AddIndexes(migrations.Migration):
    operations = [
        CreateExtension("range3d"), CreateExtension("range3d_postgis"),
        *(migrations.AddIndex("Shop", Range3dIndex(models.F(name), name=f"shop_{name}"))
          for name in FIELDS)]


def migrate(migration, state):
    with connection.schema_editor() as editor:
        state = migration(migration.__name__, "town").apply(state, editor)
    connection.cursor().execute("ANALYZE")
    return state


def queries(shops):
    """Each with the field that it searches."""
    for field in FIELDS:
        radius = 0.03 if field == "degrees" else D(km=3)
        for lookup, value in [("distance_lte", (HERE, D(km=3))), ("distance_lt", (HERE, 3000)),
                              ("dwithin", (HERE, radius))]:
            yield field, shops.filter(**{f"{field}__{lookup}": value}).order_by("id")
        measured = shops.annotate(distance=Distance(field, HERE))
        yield field, measured.order_by("distance").values("id", "distance")[:10]
        yield field, measured.filter(distance__lte=D(km=3)).order_by("distance")
    yield "degrees", shops.filter(degrees__distance_lte=(HERE, D(km=3), "spheroid")).order_by("id")
    yield "degrees", shops.order_by(Distance("degrees", HERE, spheroid=True))[:10]


def count_scans(field):
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_get_xact_numscans(oid) FROM pg_class WHERE relname = %s "
                       "AND relam = (SELECT oid FROM pg_am WHERE amname = 'range3d')",
                       [f"shop_{field}"])
        return cursor.fetchone()[0]


class Distances(unittest.TestCase):
    def test_reach_the_index_with_the_same_answers(self):
        connection.cursor().execute("CREATE EXTENSION postgis")
        state = migrate(CreateShops, ProjectState())
        shops = state.apps.get_model("town", "Shop").objects
        connection.cursor().execute("""
            SELECT setseed(0);
            INSERT INTO town_shop (degrees, globe, metres)
            SELECT place, place::geography, ST_Transform(place, 25832)
            FROM (SELECT ST_Point(10 + random(), 50 + random(), 4326) AS place
                  FROM generate_series(1, 10000)) drawn""")
        answers = [list(query) for _, query in queries(shops)]

        migrate(AddIndexes, state)
        for (field, query), answer in zip(queries(shops), answers):
            with self.subTest(str(query.query)), transaction.atomic():
                scans = count_scans(field)
                self.assertGreaterEqual(len(answer), 10)
                self.assertEqual(list(query), answer)
                self.assertEqual(count_scans(field), scans + 1)


if __name__ == "__main__":
    settings.configure(DATABASES={"default": {
        "ENGINE": "django.contrib.gis.db.backends.postgis", "NAME": os.environ["PGDATABASE"]}})
    django.setup()
    unittest.main()
