"""The checks that every Jupyter kernel should pass."""
import jupyter_kernel_test


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "liquer"
    language_name = "typescript"
    file_extension = ".ts"

    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    code_generate_error = "throw new Error('oops')"
    completion_samples = [{"text": "Math.cei", "matches": {"ceil"}}, {"text": "%lq qtspl", "matches": {"qtsplit_df"}}]
    complete_code_samples = ["1", "const a = 1", "%lq let-a-b", "function f() {\n}"]
    incomplete_code_samples = ["function f() {", "[1,", "`open", "%%lq\nlet-a-b"]
    invalid_code_samples = ["const = 7;", "%%nosuch"]
    code_execute_result = [{"code": "1 + 2", "result": "3"}, {"code": "%lq let-a-b/state_variable-a", "result": "b"}]
    code_display_data = [{"code": "import { display } from 'tslab'; display.html('<b>a</b>')", "mime": "text/html"}]
    code_inspect_sample = "parseInt"
    code_history_pattern = "1 + *"
    supported_history_operations = ("tail", "range", "search")
    code_clear_output = "display.clear()"
