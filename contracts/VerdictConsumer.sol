// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";

/// @title Checks verdicts that an Agent Trust Registry server has signed
/// @notice Extend it on any chain. It needs no registry there, and trusts the signer instead.
abstract contract VerdictConsumer is Ownable2Step {
    enum Level {
        Barred,
        Poor,
        Caution,
        Unknown,
        Fair,
        Good
    }

    /// @dev The `message` of the API's `signed.typedData`. `reliabilityLow` is in ten-thousandths.
    struct Verdict {
        bytes32 subject;
        Level level;
        uint8 score;
        uint16 reliabilityLow;
        uint48 issuedAt;
        uint48 expiresAt;
    }

    // The domain names no contract, so OpenZeppelin's EIP712 does not fit.
    bytes32 private constant DOMAIN_TYPEHASH = keccak256("EIP712Domain(string name,string version,uint256 chainId)");
    bytes32 private constant NAME_HASH = keccak256("Agent Trust Registry Verdict");
    bytes32 private constant VERSION_HASH = keccak256("1");
    bytes32 private constant VERDICT_TYPEHASH = keccak256(
        "Verdict(bytes32 subject,uint8 level,uint8 score,uint16 reliabilityLow,uint48 issuedAt,uint48 expiresAt)"
    );

    address public verdictSigner;
    /// @notice The most seconds since its issue that a verdict is taken for. Its own expiry holds too.
    uint48 public maxVerdictAge;

    event VerdictSignerChanged(address indexed signer);

    /// @notice It was altered, or signed for another chain or by another key.
    error VerdictNotSigned();
    error VerdictOfAnother(bytes32 subject, bytes32 wanted);
    error VerdictExpired(uint256 since);
    error VerdictTooLow(Level level, Level wanted);

    /// @param subject `walletSubject` or `agentSubject` of whom the call is about.
    modifier withVerdict(bytes32 subject, Level least, Verdict calldata verdict, bytes calldata signature) {
        _checkVerdict(subject, least, verdict, signature);
        _;
    }

    constructor(address initialOwner, address signer, uint48 maxAge) Ownable(initialOwner) {
        verdictSigner = signer;
        maxVerdictAge = maxAge;
        emit VerdictSignerChanged(signer);
    }

    /// @notice Ends all verdicts of the old signer at once. With the zero address, none is taken.
    function setVerdictSigner(address signer) external onlyOwner {
        verdictSigner = signer;
        emit VerdictSignerChanged(signer);
    }

    function walletSubject(address wallet) public pure returns (bytes32) {
        return bytes32(uint256(uint160(wallet)));
    }

    /// @param agentId In its canonical form, as the API gives it.
    function agentSubject(string memory agentId) public pure returns (bytes32) {
        return keccak256(bytes(agentId));
    }

    function _checkVerdict(
        bytes32 subject,
        Level least,
        Verdict calldata verdict,
        bytes calldata signature
    ) internal view {
        bytes32 domain = keccak256(abi.encode(DOMAIN_TYPEHASH, NAME_HASH, VERSION_HASH, block.chainid));
        bytes32 digest = MessageHashUtils.toTypedDataHash(domain, keccak256(abi.encode(VERDICT_TYPEHASH, verdict)));
        if (ECDSA.recoverCalldata(digest, signature) != verdictSigner) revert VerdictNotSigned();
        if (verdict.subject != subject) revert VerdictOfAnother(verdict.subject, subject);

        // A time of issue that lies ahead is no fault: a chain's clock stands still between blocks.
        uint256 end = uint256(verdict.issuedAt) + maxVerdictAge;
        if (verdict.expiresAt < end) end = verdict.expiresAt;
        if (block.timestamp > end) revert VerdictExpired(end);
        if (verdict.level < least) revert VerdictTooLow(verdict.level, least);
    }
}
