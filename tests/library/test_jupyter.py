from jupyter_client.manager import start_new_kernel

ASK = "mixflux.predict('dodecane', 'hexane', 0.5, basis='mass')"


def test_the_library_answers_in_a_jupyter_kernel(site):
    manager, kernel = start_new_kernel(env=site.env, cwd=site.folder)
    shown = []
    try:
        for cell in (f"import mixflux; {ASK}", "mixflux.curve('toluene', 'hexane', 'mass').to_dataframe()"):
            reply = kernel.execute_interactive(
                cell, timeout=90, output_hook=lambda message: shown.append(message["content"])
            )
            assert reply["content"]["status"] == "ok", shown
    finally:
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)
    text, table = (content["data"] for content in shown if "data" in content)
    assert "95 % interval" in text["text/plain"]
    assert "<table" in table["text/html"]
