package io.forefetch.proxy.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.scan.FoundUrl.Kind;
import io.forefetch.proxy.scan.LinkHeaders;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jspecify.annotations.Nullable;

/**
 * Finds all that a page or a stylesheet may load. The scanners of prefetching name only what every
 * browser loads at once, but a cache that is to work offline also needs the lazy images, every size
 * of them, the backgrounds and the fonts.
 */
final class PartFinder {
  static final int MAX_BYTES = 4 << 20;
  private static final int MAX_PARTS = 1000;
  private static final int MAX_URL_CHARS = 4096;

  private static final Pattern TYPE =
      Pattern.compile("(?i)(?:text/html|application/xhtml\\+xml|(text/css))\\s*+(?:;.*)?");
  private static final Pattern CHARSET = Pattern.compile("(?i)charset=\"?(\\w[\\w.:-]*+)");
  private static final Pattern SCRIPT_TYPE = Pattern.compile("|module|.*(?:java|ecma)script");
  private static final Pattern CANDIDATE = Pattern.compile("[\\s,]*+(\\S++)(?:(?<=,)|[^,]*+)");

  /** A comment, a string, a url(), or a word that gives the next of those its meaning. */
  private static final Pattern CSS_TOKEN =
      Pattern.compile(
          "/\\*.*?(?:\\*/|\\z)"
              + "|(?<url>url\\(\\s*+)?(?:\"(?<double>(?:[^\"\\\\\\n]|\\\\.)*+)\"?"
              + "|'(?<single>(?:[^'\\\\\\n]|\\\\.)*+)'?)"
              + "|url\\((?<bare>(?:[^)\\\\]|\\\\.)*+)"
              + "|\\\\.|@import|@namespace|@font-face|[;}]",
          Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

  private static final Pattern CSS_ESCAPE =
      Pattern.compile("\\\\(?:(\\p{XDigit}{1,6}+)\\s?|\\n|(.))", Pattern.DOTALL);
  private static final Pattern OBSOLETE_FONT = Pattern.compile("(?i)\\.(?:eot|svg)(?:[?#]|$)");

  private final Url document;
  private final Set<PagePart> parts = new LinkedHashSet<>();
  private Url base;
  private Charset encoding = UTF_8;

  private PartFinder(Url document) {
    this.document = document;
    base = document;
  }

  static boolean canRead(Fields response) {
    return TYPE.matcher(typeOf(response)).matches();
  }

  static List<PagePart> find(Url url, Fields response, byte[] body) throws IOException {
    PartFinder finder = new PartFinder(url);
    Matcher named = CHARSET.matcher(typeOf(response));
    String charset = named.find() && Charset.isSupported(named.group(1)) ? named.group(1) : null;
    Matcher type = TYPE.matcher(typeOf(response));
    if (type.matches() && type.group(1) != null) {
      finder.readCss(new String(body, charset == null ? UTF_8 : Charset.forName(charset)));
    } else {
      LinkHeaders.parse(url, response).stream()
          .filter(link -> link.kind() != Kind.PRECONNECT)
          .forEach(
              link -> finder.add(link.url().toString(), link.kind(), link.mode().equals("cors")));
      finder.readPage(Jsoup.parse(new ByteArrayInputStream(body), charset, ""));
    }
    return List.copyOf(finder.parts);
  }

  private void readPage(Document page) {
    encoding = page.charset();
    Element rebased = page.selectFirst("base[href]");
    if (rebased != null) {
      base = Objects.requireNonNullElse(document.resolve(rebased.attr("href"), encoding), document);
    }
    // These hold counters of visits more often than not.
    page.select("noscript").remove();
    for (Element element : page.getAllElements()) {
      boolean cors = element.hasAttr("crossorigin");
      switch (element.normalName()) {
        case "link" -> readLink(element, cors);
        case "script" -> {
          String type = keyword(element, "type");
          if (SCRIPT_TYPE.matcher(type).matches() && !element.hasAttr("nomodule")) {
            add(element.attr("src"), Kind.SCRIPT, cors || type.equals("module"));
          }
        }
        case "img" -> {
          add(element.attr("src"), Kind.IMAGE, cors);
          addCandidates(element.attr("srcset"), cors);
        }
        case "source" -> addCandidates(element.attr("srcset"), cors);
        case "video" -> add(element.attr("poster"), Kind.IMAGE, false);
        case "style" -> readCss(element.data());
        default -> {}
      }
      readCss(element.attr("style"));
    }
  }

  private void readLink(Element link, boolean cors) {
    List<String> relations = List.of(keyword(link, "rel").split("\\s+", -1));
    String href = link.attr("href");
    if (relations.contains("stylesheet")) {
      add(href, Kind.STYLESHEET, cors);
    } else if (relations.contains("icon")) {
      add(href, Kind.IMAGE, cors);
    } else if (relations.contains("modulepreload")) {
      add(href, Kind.SCRIPT, true);
    } else if (relations.contains("preload")) {
      switch (keyword(link, "as")) {
        case "style" -> add(href, Kind.STYLESHEET, cors);
        case "script" -> add(href, Kind.SCRIPT, cors);
        case "image" -> add(href, Kind.IMAGE, cors);
        case "font" -> add(href, Kind.FONT, true);
        default -> {}
      }
    }
  }

  private void addCandidates(String sourceSet, boolean cors) {
    Matcher candidate = CANDIDATE.matcher(sourceSet);
    while (candidate.lookingAt()) {
      add(candidate.group(1).replaceFirst("(?<!,),++$", ""), Kind.IMAGE, cors);
      candidate.region(candidate.end(), sourceSet.length());
    }
  }

  private void readCss(String css) {
    String rule = "";
    boolean fontChosen = false;
    Matcher token = CSS_TOKEN.matcher(css);
    while (token.find()) {
      String reference = referenceIn(token);
      boolean isUrl = token.group("url") != null || token.group("bare") != null;
      if (reference == null) {
        String word = token.group().toLowerCase(Locale.ROOT);
        boolean ends = word.equals("}") || (word.equals(";") && !rule.equals("@font-face"));
        rule = word.startsWith("@") ? word : ends ? "" : rule;
        fontChosen &= word.startsWith("/*");
      } else if (rule.equals("@import")) {
        add(reference, Kind.STYLESHEET, false);
      } else if (isUrl && rule.isEmpty()) {
        add(reference, Kind.IMAGE, false);
      } else if (isUrl && rule.equals("@font-face") && !fontChosen) {
        // A browser takes the first format that it knows.
        fontChosen = !OBSOLETE_FONT.matcher(reference).find();
        add(fontChosen ? reference : "", Kind.FONT, true);
      }
    }
  }

  private void add(String written, Kind kind, boolean cors) {
    String reference = written.strip();
    if (reference.isEmpty() || reference.startsWith("#") || parts.size() == MAX_PARTS) {
      return;
    }
    Url url = reference.length() > MAX_URL_CHARS ? null : base.resolve(reference, encoding);
    if (url != null && !url.equals(document) && url.toString().length() <= MAX_URL_CHARS) {
      parts.add(new PagePart(url, kind, cors));
    }
  }

  private static @Nullable String referenceIn(Matcher token) {
    for (String group : List.of("double", "single", "bare")) {
      if (token.group(group) != null) {
        return CSS_ESCAPE
            .matcher(token.group(group))
            .replaceAll(escape -> Matcher.quoteReplacement(unescaped(escape)));
      }
    }
    return null;
  }

  private static String unescaped(MatchResult escape) {
    if (escape.group(1) == null) {
      return Objects.requireNonNullElse(escape.group(2), "");
    }
    int codePoint = Integer.parseInt(escape.group(1), 16);
    return Character.isValidCodePoint(codePoint) ? Character.toString(codePoint) : "\ufffd";
  }

  private static String keyword(Element element, String attribute) {
    return element.attr(attribute).strip().toLowerCase(Locale.ROOT);
  }

  private static String typeOf(Fields response) {
    return Objects.requireNonNullElse(response.first(Names.CONTENT_TYPE), "");
  }
}
