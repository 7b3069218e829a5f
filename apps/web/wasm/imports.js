// For emscripten's linker: the function that module.cpp imports is the worker's `send`.
mergeInto(LibraryManager.library, {
  multistage_send: function (json) {
    Module.send(UTF8ToString(json));
  },
});
