import sqlite3

HEADER = "component 1,component 2,T (K),mass fraction,D (1e-9 m2/s)"


def test_an_id_is_never_used_twice(either_site, new_site, tmp_path):
    old, file = new_site(), tmp_path / "backup.gz"
    old.run("import_measurements", "-", input=f"{HEADER}\ndodecane,hexane,300,0.5,2.17")
    old.python("from mixtures.importing import service; service.undo(Import.objects.get(), None)")
    old.run("backup", file)
    either_site.run("restore", file, "--replace")
    either_site.run("import_measurements", "-", input=f"{HEADER}\nethanol,water,300,0.5,0.5")
    assert either_site.python("print(Measurement.objects.last().history.count())") == "1"


def test_a_back_up_needs_no_write_lock(site, tmp_path):
    site.run("prepare")
    writer = sqlite3.connect(site.folder / "mixflux.sqlite3", isolation_level=None)
    writer.execute("BEGIN IMMEDIATE")
    site.run("backup", tmp_path / "backup.gz", timeout=100)
    writer.close()
    assert (tmp_path / "backup.gz").stat().st_size > 100_000
