package io.forefetch.packages.pypi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.jsoup.parser.Parser.unescapeEntities;

import io.forefetch.packages.api.Parsed;
import io.forefetch.packages.api.Parser;
import io.forefetch.packages.json.JsonPart;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A project's files, from a page of the simple API in JSON or HTML. */
final class IndexPage implements Parsed {
  static final Parser<IndexPage> PARSER = IndexPage::new;
  static final int MAX_FILES = 32_768;

  private static final int MAX_TAG_CHARS = 4096;
  private static final int MAX_LINK_CHARS = 1024;
  private static final int MAX_PYTHON_RANGES = 256;
  private static final Pattern ATTRIBUTE =
      Pattern.compile("\\s([\\w-]++)(?:=(?:\"([^\"]*+)\"|'([^']*+)'|(\\S*+)))?");

  private final List<Distribution> files = new ArrayList<>();
  private final Map<String, List<Specifier>> pythonRanges = new HashMap<>();
  private final String url;
  private int weightBytes = 256;

  private IndexPage(String url, String contentType, InputStream body) throws IOException {
    this.url = url;
    if (contentType.contains("json")) {
      JsonPart.read(body, this::addJson);
    } else {
      readHtml(new BufferedReader(new InputStreamReader(body, UTF_8)));
    }
  }

  List<Distribution> files() {
    return Collections.unmodifiableList(files);
  }

  @Override
  public int weightBytes() {
    return weightBytes;
  }

  private void addJson(String array, JsonPart file) throws IOException {
    if (array.equals("files")) {
      add(
          file.text("url"),
          file.text("requires-python"),
          isSet(file.text("yanked")),
          isSet(file.text("core-metadata")) || isSet(file.text("dist-info-metadata")),
          file.count("size"));
    }
  }

  private static boolean isSet(String value) {
    return !value.isEmpty() && !value.equals("false");
  }

  /** A tree of the page would take many times its size. */
  private void readHtml(Reader page) throws IOException {
    StringBuilder tag = new StringBuilder();
    boolean quoted = false;
    for (int c; (c = page.read()) >= 0; ) {
      if (tag.length() > MAX_TAG_CHARS || (c == '>' && !quoted)) {
        if (c == '>' && tag.length() > 2 && Character.toLowerCase(tag.charAt(1)) == 'a') {
          addAnchor(tag);
        }
        tag.setLength(0);
        quoted = false;
      } else if (c == '<' || !tag.isEmpty()) {
        tag.append((char) c);
        quoted ^= c == '"';
      }
    }
  }

  private void addAnchor(CharSequence tag) throws IOException {
    Map<String, String> attributes = new HashMap<>();
    for (Matcher each = ATTRIBUTE.matcher(tag); each.find(); ) {
      String value = "";
      for (int group = 2; group <= each.groupCount(); group++) {
        value = each.group(group) == null ? value : each.group(group);
      }
      attributes.put(
          each.group(1).toLowerCase(Locale.ROOT),
          value.contains("&") ? unescapeEntities(value, true) : value);
    }
    add(
        attributes.getOrDefault("href", ""),
        attributes.getOrDefault("data-requires-python", ""),
        attributes.containsKey("data-yanked"),
        attributes.containsKey("data-core-metadata")
            || attributes.containsKey("data-dist-info-metadata"),
        0);
  }

  private void add(String href, String python, boolean yanked, boolean hasMetadata, long sizeBytes)
      throws IOException {
    String link = href.split("#", 2)[0];
    DistributionName name = DistributionName.in(link);
    if (name == null || link.length() > MAX_LINK_CHARS) {
      return;
    }
    if (files.size() == MAX_FILES || pythonRanges.size() > MAX_PYTHON_RANGES) {
      throw new IOException("It lists too many files, or too many ranges of Python's versions.");
    }
    List<Specifier> range = pythonRanges.computeIfAbsent(python, Specifier::parseAll);
    files.add(new Distribution(url, link, name, range, yanked, hasMetadata, sizeBytes));
    weightBytes += 400 + link.length();
  }
}
