// Each program in the bundle's bin/ is a copy of this one, linked statically. It starts the real
// program with the bundle's own loader and libraries, so that nothing of the host's is used:
//
//   bin/NAME  ->  lib/NAME, a link to the loader, so that `ps` and `top` show the usual name
//                 libexec/NAME, the program
#include <sys/auxv.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

int main(int argc, char** argv) try {
  // This works without /proc, and whatever argv[0] is.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto self = std::filesystem::canonical(reinterpret_cast<const char*>(getauxval(AT_EXECFN)));
  const auto top = self.parent_path().parent_path();
  const std::string loader = top / "lib" / self.filename();
  const std::string program = top / "libexec" / self.filename();

  // The loader expands $ORIGIN, so a colon in the bundle's path does not split it.
  std::vector<const char*> words{loader.c_str(), "--inhibit-cache", "--library-path",
                                 "$ORIGIN/../lib", program.c_str()};
  words.insert(words.end(), argv + (argc > 0 ? 1 : 0), argv + argc + 1);

  // Sites preload libraries that track usage. They are built for the host's C library.
  for (const char* name : {"LD_PRELOAD", "LD_AUDIT"})
    unsetenv(name);  // NOLINT(concurrency-mt-unsafe)
  execv(loader.c_str(), const_cast<char**>(words.data()));
  throw std::filesystem::filesystem_error("cannot start", loader, {errno, std::generic_category()});
} catch (const std::filesystem::filesystem_error& error) {
  std::fprintf(stderr,
               "error: cannot start %s: %s\nThe programs must stay in the bundle's bin/. Link to "
               "them, or put that folder on the PATH.\n",
               error.path1().c_str(), error.code().message().c_str());
  return 1;
}
