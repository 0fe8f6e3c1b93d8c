package io.forefetch.packages.npm;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;

/** Writes listings briefly. */
final class Listings {
  private Listings() {}

  /**
   * @param releases each a version, then any dependencies as name=spec, then any other members in
   *     braces with single quotes. The last is the latest
   */
  static String of(String registry, String name, String... releases) {
    String latest = releases[releases.length - 1].split(" ", 2)[0];
    String versions =
        Arrays.stream(releases).map(each -> release(registry, name, each)).collect(joining(","));
    return "{'dist-tags':{'latest':'%s'},'versions':{%s}}"
        .formatted(latest, versions)
        .replace('\'', '"');
  }

  private static String release(String registry, String name, String text) {
    int brace = text.indexOf('{');
    String[] words = (brace < 0 ? text : text.substring(0, brace)).split(" ");
    String needs =
        Arrays.stream(words)
            .skip(1)
            .map(need -> "'" + need.replaceFirst("=", "':'") + "'")
            .collect(joining(","));
    String tarball = registry + name + "/-/" + NpmAddress.withoutScope(name) + "-" + words[0];
    return "'%s':{'dependencies':{%s},'dist':{'tarball':'%s.tgz'}%s"
        .formatted(words[0], needs, tarball, brace < 0 ? "}" : "," + text.substring(brace + 1));
  }
}
