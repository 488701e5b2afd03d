// A TracePoint that passes on only the calls made from one folder. In Ruby, the filter alone slows a suite many times.
#include <ruby.h>
#include <ruby/debug.h>
#include <string.h>

static VALUE folder, listener;

static void on_call(VALUE tracepoint, void *unused) {
  rb_trace_arg_t *event = rb_tracearg_from_tracepoint(tracepoint);
  // A method written in Ruby has its own frame already; one in C does not.
  int caller = rb_tracearg_event_flag(event) == RUBY_EVENT_CALL ? 1 : 0;
  VALUE frames[2];
  int lines[2];
  if (rb_profile_frames(0, caller + 1, frames, lines) <= caller || lines[caller] <= 0) return;
  VALUE path = rb_profile_frame_path(frames[caller]);
  if (NIL_P(path) || RSTRING_LEN(path) < RSTRING_LEN(folder)) return;
  if (memcmp(RSTRING_PTR(path), RSTRING_PTR(folder), RSTRING_LEN(folder)) != 0) return;
  rb_funcall(listener, rb_intern("call"), 4, path, INT2NUM(lines[caller]), rb_tracearg_callee_id(event),
             rb_tracearg_self(event));
}

// trace_calls_from(folder) { |path, line, name, receiver| ... }
static VALUE trace_calls_from(VALUE self, VALUE path) {
  folder = rb_str_new_frozen(StringValue(path));
  listener = rb_block_proc();
  return rb_tracepoint_new(Qnil, RUBY_EVENT_CALL | RUBY_EVENT_C_CALL, on_call, NULL);
}

void Init_receivers(void) {
  rb_global_variable(&folder);
  rb_global_variable(&listener);
  rb_define_singleton_method(rb_define_module("Receivers"), "trace_calls_from", trace_calls_from, 1);
}
