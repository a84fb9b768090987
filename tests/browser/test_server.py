import http.client
import time
import urllib.request

import psutil
import pytest

from tests.browser import driver
from tests.browser.test_keeping import FORGETFUL, OWN

pytestmark = pytest.mark.slow


def opens_a_socket(url, host):
    connection = http.client.HTTPConnection(url.removeprefix("http://"))
    headers = {"Host": host, "Origin": f"http://{host}", "Upgrade": "websocket"}
    headers |= {"Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
    headers["Sec-WebSocket-Key"] = "A" * 22 + "=="
    connection.request("GET", "/_stcore/stream", headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status == 101


def test_a_foreign_host_name_is_refused_unless_it_is_allowed():
    command = (*driver.SHELFWISE[:-1], "--allow-host", "proxy.test", "--port")
    with driver.server(command) as (url, _):
        names = "localhost", "proxy.test", "foreign.test"
        assert [opens_a_socket(url, name) for name in names] == [True, True, False]


def test_a_closed_tab_leaves_no_upload_and_no_study_behind(browser):
    def holds_an_upload():
        with urllib.request.urlopen(f"{url}/_stcore/metrics") as answer:
            return b"UploadedFileManager" in answer.read()

    with driver.server(FORGETFUL) as (url, process):
        assert not opens_a_socket(url, "foreign.test")
        visitor = driver.Visitor(browser, url).open("data").upload(OWN).go("Monte Carlo")
        visitor.click("More options").type("Replications", 100_000)
        visitor.main.get_by_role("button", name="Run the").click()
        visitor.sees("Running the")
        server = psutil.Process(process.pid)
        assert holds_an_upload() and server.cpu_percent(0.5) > 10
        visitor.context.close()
        time.sleep(5)
        assert not holds_an_upload() and server.cpu_percent(1) < 10
