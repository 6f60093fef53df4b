import pytest

from sidesway.files.records import far_field


@pytest.mark.skipif(not far_field.p695_installed(), reason="the p695 extra is not installed")
def test_the_file_read_directly_gives_the_records_of_the_package_which_is_the_fallback(monkeypatch):
    def laid_out_otherwise():
        raise KeyError("groundmotions/table")

    with monkeypatch.context() as patch:
        patch.setattr(far_field, "_from_package", None)
        direct = far_field.load_p695()
    monkeypatch.setattr(far_field, "_from_file", laid_out_otherwise)
    assert len(direct) == 44
    assert direct == far_field.load_p695()
