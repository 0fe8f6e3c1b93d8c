package io.forefetch.packages.pypi;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.forefetch.packages.json.JsonPart;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The Python that a client installs for, as its User-Agent describes it.
 *
 * @param variables of environment markers
 */
record Interpreter(PythonVersion version, Map<String, String> variables, WheelTags tags) {
  /** Null if it describes no Python 3. */
  static @Nullable Interpreter describedBy(String userAgent) {
    byte[] json = userAgent.substring(userAgent.indexOf(' ') + 1).getBytes(UTF_8);
    JsonPart facts;
    try {
      facts = JsonPart.read(new ByteArrayInputStream(json), (array, element) -> {});
    } catch (IOException malformed) {
      return null;
    }
    PythonVersion version = PythonVersion.parse(facts.text("python"));
    if (version == null || version.part(0) != 3) {
      return null;
    }
    String system = facts.text("system.name");
    String implementation = facts.text("implementation.name");
    boolean isWindows = system.equals("Windows");
    return new Interpreter(
        version,
        Map.of(
            "python_version",
            "3." + version.part(1),
            "python_full_version",
            facts.text("python"),
            "os_name",
            isWindows ? "nt" : "posix",
            "sys_platform",
            isWindows ? "win32" : system.toLowerCase(Locale.ROOT),
            "platform_system",
            system,
            "platform_release",
            facts.text("system.release"),
            "platform_machine",
            facts.text("cpu"),
            "platform_python_implementation",
            implementation,
            "implementation_name",
            implementation.toLowerCase(Locale.ROOT),
            "implementation_version",
            facts.text("implementation.version")),
        new WheelTags(version, implementation.equals("CPython"), platforms(facts)));
  }

  /** The file that pip would try first. */
  Optional<Distribution> choose(List<Distribution> files, List<Specifier> specifiers) {
    boolean pinned = specifiers.stream().anyMatch(Specifier::pins);
    boolean invited = specifiers.stream().anyMatch(Specifier::invitesPreReleases);
    return files.stream()
        .filter(file -> pinned || !file.yanked())
        .filter(file -> tags.rank(file.name()) != WheelTags.UNFIT)
        .filter(file -> Specifier.allAllow(file.python(), version))
        .filter(file -> Specifier.allAllow(specifiers, file.name().version()))
        .max(
            Comparator.<Distribution, Boolean>comparing(file -> !file.yanked())
                .thenComparing(file -> invited || !file.name().version().isPreRelease())
                .thenComparing(file -> file.name().version())
                .thenComparingInt(file -> -tags.rank(file.name()))
                .thenComparingInt(file -> file.name().build()));
  }

  private static List<String> platforms(JsonPart facts) {
    String cpu = facts.text("cpu").toLowerCase(Locale.ROOT);
    PythonVersion glibc = PythonVersion.parse(facts.text("distro.libc.version"));
    PythonVersion release = PythonVersion.parse(facts.text("distro.version"));
    return switch (facts.text("system.name")) {
      // pip names no C library but glibc.
      case "Linux" ->
          glibc != null && facts.text("distro.libc.lib").equals("glibc")
              ? WheelTags.glibc(glibc, cpu)
              : WheelTags.musl(cpu);
      case "Darwin" -> release == null ? List.of() : WheelTags.macOs(release, cpu);
      case "Windows" -> List.of(cpu.equals("x86") ? "win32" : "win_" + cpu);
      default -> List.of();
    };
  }
}
