"""Damaged sentences for the tests of tuning, and their scores by other libraries."""

import nltk
import sacrebleu

WORDS = "the a cat dog sat ran on under mat tree".split()


def damage(generator, words, rate):
    """Return the words with about a share `rate` of them each replaced by up to two random ones."""
    damaged = []
    for word in words:
        if generator.random() > rate:
            damaged.append(word)
        else:
            damaged += generator.choices(WORDS, k=generator.randrange(3))
    return damaged


def quality_by_library(metric, hypotheses, references):
    """Return a metric by NLTK or sacreBLEU, as a score of at most 1 that is higher for better."""
    if metric == "wer":
        return 1 - sum(map(nltk.edit_distance, hypotheses, references)) / sum(map(len, references))
    hypothesis_texts = [" ".join(words) for words in hypotheses]
    reference_texts = [" ".join(words) for words in references]
    if metric == "ter":
        return 1 - sacrebleu.corpus_ter(hypothesis_texts, [reference_texts]).score / 100
    score = sacrebleu.corpus_bleu if metric == "bleu" else sacrebleu.corpus_chrf
    return score(hypothesis_texts, [reference_texts]).score / 100
