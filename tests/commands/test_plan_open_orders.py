from tests.support.command import run_command


def test_a_rule_column_beside_open_orders_is_ignored_with_a_warning(tmp_path, capsys):
    demand, orders = tmp_path / "demand.csv", tmp_path / "orders.csv"
    demand.write_text("item,1,2,3\na,20,20,20\n")
    costs = ("--cv", 0.2, "--setup-cost", 20, "--holding-cost", 1, "--service-level", 0.95)
    arguments = ("plan", demand, "--receipts", orders, *costs, "--out", "-")
    orders.write_text("item,period,quantity\na,2,24\n")
    plain = run_command(capsys, *arguments)
    orders.write_text("item,period,quantity,MOQ,Pack size\na,2,24,50,12\n")
    run = run_command(capsys, *arguments)
    assert (run.code, run.out) == (0, plain.out)
    assert "D1: MOQ is not used" in run.err
